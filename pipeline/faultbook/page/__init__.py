"""The local page of `faultbook open`: forms over the same functions and files as the commands."""
