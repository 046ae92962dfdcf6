"""How one file was understood, for `faultbook check` and the local page."""
