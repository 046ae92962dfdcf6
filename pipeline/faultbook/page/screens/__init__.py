"""One module for each screen. Each has a Flask blueprint, `screen`, whose `show` draws it."""
