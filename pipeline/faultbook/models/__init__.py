"""Parameters to safety figures: pure mathematics."""
