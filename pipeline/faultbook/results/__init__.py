"""The frozen types that pass between the stages, and that make up results.json.

The stages give observed.py, fitted.py and devices.py, assessed.py and findings.py, in that order.
Start at `document.Results`, which is the whole file. storage.py saves and loads them.
"""
