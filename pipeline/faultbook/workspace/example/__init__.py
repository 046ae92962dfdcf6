"""The example workspace: six invented stations.

Nothing comes in but a seed. Out come the logs and registers of `raw/`, beside params.yaml and the
flow graphs that are kept here. Start at invent.py, which tells each station's story.
"""
