"""Holds the frame rate of the workbench against that of `robot-arm`, in turns, so that both meet the same noise.

Usage: python3 benches/workbench.py ARMILLARY [FLAGS OF `armillary bench`]
"""

import json
import statistics
import subprocess
import sys

PAIRS = 15
#: Ten seconds, in which the arm plans, fetches and stacks three blocks.
FRAMES = ("--frames", "600", "--fps", "60")


def frames_a_second(binary: str, scene: str, flags: list[str]) -> float:
    """Over the whole run, so that the frames in which the arm plans count too."""
    report = json.loads(subprocess.check_output([binary, "bench", scene, *flags, *FRAMES, "--json"]))
    milliseconds: list[float] = report["frame_ms"]
    return 1000 / statistics.mean(milliseconds)


def main() -> None:
    """Prints the median ratio over pairs of runs."""
    binary, *flags = sys.argv[1:]
    pairs = [[frames_a_second(binary, scene, flags) for scene in ("workbench", "robot-arm")] for _ in range(PAIRS)]
    bench_rate, arm_rate = (statistics.median(rates) for rates in zip(*pairs, strict=True))
    low, middle, high = statistics.quantiles([bench / arm for bench, arm in pairs], n=4)
    print(f"{bench_rate:.0f} and {arm_rate:.0f} frames a second: {middle:.2f} (quartiles {low:.2f} and {high:.2f})")


if __name__ == "__main__":
    main()
