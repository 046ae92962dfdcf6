"""Distributions fitted to a sample of durations, and tested by a parametric bootstrap."""
