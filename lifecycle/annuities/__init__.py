"""Annuity products, as the retiree sees them."""
