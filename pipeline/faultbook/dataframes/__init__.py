"""faultbook for pandas users: DataFrames or files come in, and results go out as DataFrames.

Start at `analysing.analyse`, which runs the usual stages in a temporary workspace, and at
`tables.to_frame`. The columns of the tables are worked out in `results/frames.py`.
"""
