"""The sections of the short report, which gets signed."""
