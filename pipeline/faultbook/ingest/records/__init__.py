"""Tables to records of failures and errors."""
