"""Where work runs and how it draws random numbers. Neither may change a result."""
