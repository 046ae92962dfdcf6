"""Sheets to tables with named fields, each row accounted for."""
