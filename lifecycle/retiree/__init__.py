"""The retiree's problem: its definition, its solution and the accuracy of that."""
