"""Forward simulation of retirees who follow a policy."""
