"""The three forms of one document. They choose no content and round no number of their own."""
