"""The words that the reader knows, as data, and how a text is looked up in them."""
