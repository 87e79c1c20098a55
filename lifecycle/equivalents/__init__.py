"""Utility, and welfare equivalents in money."""
