"""Time and peak memory of a whole `srgm analyze`, on synthetic logs of 100,000 and 1,000,000 failures."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from real_logs import machine

SRGM = [sys.executable, "-m", "srgm"]


def measure(folder: Path, failures: int) -> tuple[float, float]:
    """Seconds and megabytes. The curve finds 86.5% of its total by the end."""
    path = folder / f"{failures}.csv"
    simulate = ["simulate", "--model", "goel-okumoto", "--param", f"a={failures / 0.8646}", "--seed", "1"]
    with path.open("w") as file:
        subprocess.run([*SRGM, *simulate], stdout=file, stderr=subprocess.DEVNULL, check=True)
    started = time.perf_counter()
    process = subprocess.Popen([*SRGM, "analyze", path, "--target-mttf", "1"], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"srgm analyze failed on {failures:,} failures")
    return time.perf_counter() - started, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


if __name__ == "__main__":
    print(machine())
    with tempfile.TemporaryDirectory() as scratch:
        results = {failures: measure(Path(scratch), failures) for failures in (100_000, 1_000_000)}
    for size, (seconds, megabytes) in results.items():
        print(f"{size:>9,} failures: {seconds:.1f} s, {megabytes:.0f} MB")
    print(f"ten times the failures take {results[1_000_000][0] / results[100_000][0]:.1f} times as long")
