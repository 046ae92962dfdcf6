"""Reads and writes the lines of raw/corrections.csv."""
