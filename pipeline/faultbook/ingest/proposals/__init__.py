"""Settings that would read a file better. Nothing here is applied.

In come the columns under one header, and the names that the workspace already knows. Out come
proposals, which rest on evidence, and guesses, which the user must choose one by one.

Start at `log_columns.propose_for_log`. `register_columns.py` does the same for a register, and
`source_block.py` writes the result as text for params.yaml.
"""
