"""Prints how long `validate inline4 --fired` takes with `--report`, over the same process without it.

Usage: python benchmarks/report.py
Exits with 1 if the target is missed. The report is drawn on two cores, so the clock needs both to be free.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

TARGET = 2
COMMAND = [sys.executable, "-m", "cranktrain", "validate", "inline4", "--fired"]


def seconds(*flags):
    start = time.perf_counter()
    subprocess.run([*COMMAND, *flags], check=True, capture_output=True)
    return time.perf_counter() - start


def main(repeats=9):
    with tempfile.TemporaryDirectory() as folder:
        runs = [(seconds(), seconds("--report", str(Path(folder, "report.html")))) for _ in range(repeats)]
    plain, reported = (min(each) for each in zip(*runs, strict=True))
    ratio = reported / plain
    print(f"{reported:.2f} s with the report, {plain:.2f} s without: {ratio:.2f} times (target < {TARGET})")
    return int(ratio >= TARGET)


if __name__ == "__main__":
    sys.exit(main())
