"""Feeds fitted parameters and assumptions to the models."""
