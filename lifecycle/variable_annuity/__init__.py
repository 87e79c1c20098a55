"""Variable annuities as buckets, one for each payment (Balter and Werker 2020)."""
