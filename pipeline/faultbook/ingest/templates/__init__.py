"""Blank workbooks for stations to fill in."""
