"""What the benchmarks share: a folder of logs, and the machine's description."""

from __future__ import annotations

import argparse
import os
import platform
from pathlib import Path

import srgm
from srgm import FailureLog


def logs_from_arguments(description: str | None) -> dict[str, FailureLog]:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("folder", type=Path, help="a folder of CSV logs")
    paths = sorted(parser.parse_args().folder.glob("*.csv"))
    if not paths:
        parser.error("the folder holds no CSV file")
    return {path.stem: srgm.read_log(path) for path in paths}


def machine() -> str:
    return f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}"
