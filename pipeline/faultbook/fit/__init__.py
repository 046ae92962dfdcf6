"""Records to timelines, parameters and tests."""
