"""Capital markets."""
