"""The workbench: fit distributions and try models, with no terminal and no change to a workspace.

The address of a request holds all that was chosen. A `WorkbenchResult` comes out, which a screen
shows or sends as a file. Start with result.py, then read samples.py and fits.py, or models.py.
"""
