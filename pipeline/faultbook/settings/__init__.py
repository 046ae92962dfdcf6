"""Reads, checks and edits params.yaml.

In: the file, as a user typed it. Out: `Settings`, or every fault with its line and its remedy.
Start at `params.Settings` for the keys, and at `loading.load_settings` for the reading.
"""
