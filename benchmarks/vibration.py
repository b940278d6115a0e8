"""Prints how long `vibration` takes in closed form over 200 speeds, in calls of `analyse`.

Usage: python benchmarks/vibration.py
Exits with 1 if the target is missed.
"""

import sys
import time

import cranktrain as ct
from cranktrain.api import examine

TARGET = 20


def least_time(work, repeats=3):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def main():
    missed = False
    for name in ("single-mounted", "twin-mounted", "inline4-mounted"):
        design = ct.load(name)
        many = least_time(lambda design=design: ct.vibration(design, speeds=200, simulate=False).ok)
        # The command runs every analysis, as `vibration` does. The function gives the constant speed alone.
        command = least_time(lambda design=design: examine(design).ok)
        function = least_time(lambda design=design: ct.analyse(design).peaks)
        missed |= many > TARGET * command
        print(
            f"{name:16} {many:.2f} s: {many / command:.1f} times the command's work (target < {TARGET}), "
            f"{many / function:.1f} times the function's"
        )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
