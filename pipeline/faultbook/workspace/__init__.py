"""Does what the commands and the Python API ask of a workspace.

A folder with params.yaml and raw/ comes in. processed/report/ goes out (running.py), and then a
bundle (sealing.py). Start with `run_workspace` in running.py: it starts DVC through dvc.py and
dvc_process.py, which call the stages. creating.py makes a workspace, and auditing.py checks and
compares bundles, with replaying.py.
"""
