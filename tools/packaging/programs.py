"""Run the programs that build the packages."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def output_of(*words: str | Path, **environment: str) -> str:
    """Return what a program prints. If it fails, show all that it printed and exit."""
    command = [str(word) for word in words]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)
    if done.returncode != 0:
        sys.exit(f"{done.stdout}{done.stderr}Error: `{shlex.join(command)}` failed.")
    return done.stdout.strip()
