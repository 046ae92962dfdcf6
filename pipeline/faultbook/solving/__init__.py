"""One model alone, from a user's inputs: the table of models, input checks and YAML files."""
