"""All the files of a log as one table of records."""
