"""Solves one safety model from numbers that a user gives, with no workspace.

Named inputs come in, as numbers or arrays. They are checked, and named outputs and drawings go out.
Start with model_table.py, which declares each model, and then `solve_model` in api.py.
"""
