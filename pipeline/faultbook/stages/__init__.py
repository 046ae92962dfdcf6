"""The DVC stages: each loads, calls and saves."""
