"""Times one scene with two builds of the command, in turns, so that both meet the same noise.

Usage: python3 benches/builds.py OLD NEW SCENE [FLAGS OF `armillary bench`]
"""

import json
import statistics
import subprocess
import sys

PAIRS = 31
#: At a frame a second, these span the motion of the built-in scenes.
FRAMES = ("--frames", "12", "--fps", "1")


def milliseconds(binary: str, arguments: list[str]) -> float:
    """The median of one run's frames."""
    report = json.loads(subprocess.check_output([binary, "bench", *arguments, *FRAMES, "--json"]))
    times: list[float] = report["frame_ms"]
    return statistics.median(times)


def main() -> None:
    """Prints the median ratio over pairs of runs."""
    old, new, *arguments = sys.argv[1:]
    pairs = [(milliseconds(old, arguments), milliseconds(new, arguments)) for _ in range(PAIRS)]
    old_time, new_time = (statistics.median(times) for times in zip(*pairs, strict=True))
    low, middle, high = statistics.quantiles([old / new for old, new in pairs], n=4)
    print(f"{old_time:.2f} ms and {new_time:.2f} ms: {middle:.2f} times as fast (quartiles {low:.2f} and {high:.2f})")


if __name__ == "__main__":
    main()
