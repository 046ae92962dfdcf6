"""Columns of numbers from any table file, for `faultbook fit`."""
