"""What the user is told: catalogues, problems, and the terminal."""
