"""What the stations show together."""
