"""Whether events come at a steady rate, and what to expect next."""
