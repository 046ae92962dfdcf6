"""Records to each station's outages and hours in service."""
