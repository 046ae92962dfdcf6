"""The sections of the annex, which holds the evidence."""
