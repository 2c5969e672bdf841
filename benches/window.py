"""Times the window from an input to the frame that shows it, under each presenter.

Usage: python3 benches/window.py target/release/armillary [WIDTHxHEIGHT]

It needs Xvfb and xdotool, which `scripts/setup window test` installs. The clock starts as the X server is handed a
movement of the mouse, and stops when the last row of the picture changes in the server's own memory.
"""

import ctypes
import mmap
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PRESENTERS = ("softbuffer", "pixels")
MOVES = 41
#: Long enough for the window to finish any frame and fall asleep.
REST_SECONDS = 0.4
DRAG_SECONDS = 4.0
POLL_SECONDS = 0.0003
#: The row that is watched lies this far above the window's lower edge, clear of the status line.
WATCHED_ROW = 120
BYTES_IN_A_PIXEL = 4


@contextmanager
def running(command: list[str], environment: dict[str, str] | None = None) -> Iterator[subprocess.Popen[str]]:
    """A process that ends with the block."""
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


class Screen:
    """An X server's mouse, and its pixels."""

    def __init__(self, display: str, file: Path, width: int, height: int) -> None:
        self.x11 = ctypes.CDLL("libX11.so.6")
        self.xtest = ctypes.CDLL("libXtst.so.6")
        self.x11.XOpenDisplay.restype = ctypes.c_void_p
        self.display = ctypes.c_void_p(self.x11.XOpenDisplay(display.encode()))
        with file.open("rb") as opened:
            self.memory = mmap.mmap(opened.fileno(), 0, prot=mmap.PROT_READ)
        self.width, self.height = width, height

    def move(self, x: int, y: int) -> None:
        """Moves the pointer, as a mouse would."""
        self.xtest.XTestFakeMotionEvent(self.display, 0, x, y, 0)
        self.x11.XFlush(self.display)

    def row(self) -> bytes:
        """The pixels that are watched."""
        start = len(self.memory) - WATCHED_ROW * self.width * BYTES_IN_A_PIXEL
        return self.memory[start : start + self.width * BYTES_IN_A_PIXEL]

    def milliseconds_to_show(self, x: int, y: int) -> float:
        """Moves the pointer, and waits for the picture to change."""
        before = self.row()
        start = time.perf_counter()
        self.move(x, y)
        while self.row() == before:
            if time.perf_counter() - start > 5:
                sys.exit("the window did not answer the mouse")
            time.sleep(POLL_SECONDS)
        return 1000 * (time.perf_counter() - start)

    def frames_a_second_in_a_drag(self, x: int, y: int) -> float:
        """Moves the pointer again as soon as each frame has shown."""
        start = time.perf_counter()
        frames = 0
        while time.perf_counter() - start < DRAG_SECONDS:
            frames += 1
            self.milliseconds_to_show(x + frames, y)
        return frames / (time.perf_counter() - start)


def measure(binary: str, presenter: str, screen: Screen, environment: dict[str, str]) -> None:
    """Prints one presenter's row."""

    def xdotool(arguments: str) -> str:
        return subprocess.check_output(["xdotool", *arguments.split()], env=environment, text=True).strip()

    size = f"{screen.width}x{screen.height}"
    with running([binary, "robot-arm", "--size", size, "--presenter", presenter], environment) as program:
        window = xdotool("search --sync --onlyvisible --name robot-arm")
        x, y = screen.width // 8, screen.height // 2
        # Pause, and start to orbit.
        xdotool(f"windowfocus --sync {window} sleep 2 key space mousemove {x} {y} sleep 1 mousedown 1 sleep 0.5")
        screen.milliseconds_to_show(x + 20, y)
        times = []
        for move in range(MOVES):
            time.sleep(REST_SECONDS)
            times.append(screen.milliseconds_to_show(x + 30 + 10 * (move % 2), y))
        rate = screen.frames_a_second_in_a_drag(x + 50, y)
        xdotool("mouseup 1")
        # Asked to end, it would say that it was interrupted.
        program.kill()
    worst_tenth = statistics.quantiles(times, n=10)[-1]
    print(f"{presenter:12}{statistics.median(times):10.1f}{worst_tenth:14.1f}{rate:18.1f}")


def main() -> None:
    """Starts an X server, and measures each presenter on it."""
    binary = sys.argv[1]
    size = sys.argv[2] if len(sys.argv) > 2 else "1280x720"
    width, height = map(int, size.split("x"))
    with tempfile.TemporaryDirectory() as folder:
        command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-fbdir", folder]
        with running([*command, "-screen", "0", f"{size}x24"]) as server:
            assert server.stdout is not None
            display = f":{server.stdout.readline().strip()}"
            environment = {**os.environ, "DISPLAY": display, "XDG_STATE_HOME": folder, "WINIT_X11_SCALE_FACTOR": "1"}
            environment.setdefault("XDG_RUNTIME_DIR", folder)
            environment.pop("WAYLAND_DISPLAY", None)
            screen = Screen(display, Path(folder, "Xvfb_screen0"), width, height)
            print(f"{size:12}{'median ms':>10}{'9 in 10 under':>14}{'frames a second':>18}")
            for presenter in PRESENTERS:
                measure(binary, presenter, screen, environment)


if __name__ == "__main__":
    main()
