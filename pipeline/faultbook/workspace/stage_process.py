"""One stage in a process of its own, which gives all its memory back when it ends.

In one process, what a large network's stages leave behind adds up. A process costs two seconds.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import msgspec

from faultbook.messages.problems import FaultbookError, Problem, refused
from faultbook.stages import run_for_dvc


def run_apart(stage: str) -> None:
    """In the workspace that is the current folder."""
    # A file and not a pipe, which the workers of a killed stage would keep open.
    with tempfile.TemporaryFile() as said:
        command = [sys.executable, "-P", "-m", __name__, stage]
        status = subprocess.run(command, stdout=said, check=False).returncode
        said.seek(0)
        if status and (problems := said.read()):
            raise FaultbookError(msgspec.json.decode(problems, type=list[Problem]))
    if status:
        raise refused("pipeline.died", status=status)


def _main(stage: str) -> int:
    try:
        run_for_dvc(stage, Path())
    except FaultbookError as error:
        sys.stdout.buffer.write(msgspec.json.encode(error.problems))
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1]))
