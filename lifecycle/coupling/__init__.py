"""Retirees who follow their policies and buy from an insurer or from buckets."""
