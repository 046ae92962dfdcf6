"""Counts over hours, with their limits."""
