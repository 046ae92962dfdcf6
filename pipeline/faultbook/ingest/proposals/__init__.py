"""Settings that would read a file better. Nothing here is applied."""
