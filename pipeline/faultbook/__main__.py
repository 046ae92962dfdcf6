import os
import sys

# `python -m` puts the current folder first on the path, and it may be a received one.
if not sys.flags.safe_path and sys.path[0] == os.getcwd():  # noqa: PTH109 - pathlib is not loaded
    del sys.path[0]

from faultbook.cli import main

main()
