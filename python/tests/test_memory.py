"""Heavy use, in processes of their own, so that an abort would not take the tests with it."""

import subprocess
import sys
import textwrap

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it uses Linux's limits and /proc")

PRELUDE = """
import os, resource, warnings
os.environ["RAYON_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "2"
import armillary

def pages(column):
    return int(open("/proc/self/statm").read().split()[column]) * resource.getpagesize()

def allow(more_bytes):
    resource.setrlimit(resource.RLIMIT_AS, (pages(0) + more_bytes,) * 2)
"""


def run(folder, script):
    command = [sys.executable, "-c", PRELUDE + textwrap.dedent(script)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_many_shadows_get_coarser_with_one_warning(tmp_path):
    lamps = [f"(transform: [Translate({x / 20}, 0.7, 0)], light: Point(shadows: true))" for x in range(-75, 75)]
    balls = [f"(mesh: Sphere(segments: 8), transform: [Translate({x}, 0, {x})])" for x in (-5, 5)]
    (tmp_path / "lamps.ron").write_text(f"(nodes: [{', '.join(lamps + balls)}])")
    script = """
        engine = armillary.Engine.open("lamps.ron")
        allow(1 << 30)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            pictures = [engine.render(size=(640, 480)).color for _ in range(2)]
        print(len(caught), (pictures[0] == pictures[1]).all(), caught[0].message)
    """
    assert run(tmp_path, script).startswith("1 True the shadow maps of 150 lights are over their budget")


def test_what_does_not_fit_is_a_memory_error_that_names_the_file(tmp_path):
    (tmp_path / "globe.ron").write_text("(nodes: [(mesh: Sphere(segments: 4096))])")
    script = """
        armillary.Engine.open("wagon").render()
        allow(300 << 20)
        try:
            armillary.Engine.open("globe.ron")
        except MemoryError as error:
            print(error)
    """
    assert "globe.ron: there is not enough memory for a mesh" in run(tmp_path, script)


def test_nodes_that_are_added_and_removed_leave_nothing_behind(tmp_path):
    script = """
        engine = armillary.Engine()
        engine.add_box("holder", (1, 1, 1))

        def churn(count):
            for _ in range(count):
                engine.add_box("box", (1, 1, 1), parent="holder")
                engine.remove("box")

        churn(5_000)
        before = pages(1)
        churn(50_000)
        print((pages(1) - before) / 50_000)
    """
    assert float(run(tmp_path, script)) < 8
