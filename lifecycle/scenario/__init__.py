"""Scenarios: their keys, their files and the presets."""
