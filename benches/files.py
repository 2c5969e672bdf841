"""How the readers scale, how fast a large cloud loads, and how soon a runaway xacro is refused.

Usage: python3 benches/files.py target/release/armillary [scaling] [cloud] [runaway]. It needs NumPy, and Linux.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

#: Each figure is the median of this many runs, or pairs of runs.
RUNS = 7
CLOUD_POINTS = 10_000_000
Array = NDArray[np.generic]
Writer = Callable[[int], str | bytes]


def grid(count: int) -> tuple[Array, Array]:
    """The vertices and about `count` triangles of a wavy sheet."""
    side = round((count / 2) ** 0.5) + 1
    x, y = np.mgrid[0:side, 0:side].reshape(2, -1) / side
    first = np.arange(side * side).reshape(side, side)[:-1, :-1].reshape(-1, 1, 1)
    triangles = first + np.array([[0, side, side + 1], [0, side + 1, 1]])
    return np.column_stack([x, y, np.sin(9 * x) * np.cos(7 * y) / 9]).astype("<f4"), triangles.reshape(-1, 3)


def lines(template: str, rows: Array) -> str:
    """The template, filled in with each row."""
    return (template * len(rows)) % tuple(rows.ravel().tolist())


def obj(count: int) -> str:
    """The sheet as OBJ, in one smoothing group."""
    vertices, triangles = grid(count)
    return lines("v %.6f %.6f %.6f\n", vertices) + "s 1\n" + lines("f %d %d %d\n", np.add(triangles, 1))


def stl(count: int) -> bytes:
    """The sheet as binary STL."""
    vertices, triangles = grid(count)
    facets = np.zeros(len(triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    facets["corners"] = vertices[triangles.astype(int)]
    return bytes(80) + len(facets).to_bytes(4, "little") + facets.tobytes()


def ply_header(encoding: str, vertices: int, more: str) -> str:
    """`more` follows the positions."""
    position = "property float x\nproperty float y\nproperty float z\n"
    return f"ply\nformat {encoding} 1.0\nelement vertex {vertices}\n{position}{more}end_header\n"


def ply(count: int) -> str:
    """The sheet as text PLY."""
    vertices, triangles = grid(count)
    faces = f"element face {len(triangles)}\nproperty list uchar int vertex_indices\n"
    body = lines("%.6f %.6f %.6f\n", vertices) + lines("3 %d %d %d\n", triangles)
    return ply_header("ascii", len(vertices), faces) + body


def collada(count: int) -> str:
    """The sheet as COLLADA."""
    vertices, triangles = grid(count)
    return f"""<COLLADA><geometry><mesh><source id="p"><float_array>{lines("%.6f %.6f %.6f ", vertices)}</float_array>
        </source><vertices id="v"><input semantic="POSITION" source="#p"/></vertices><triangles>
        <input semantic="VERTEX" source="#v"/><p>{lines("%d %d %d ", triangles)}</p></triangles>
        </mesh></geometry></COLLADA>"""


def glb(count: int) -> bytes:
    """The sheet as binary glTF."""
    vertices, triangles = grid(count)
    data = vertices.tobytes() + triangles.astype("<u4").tobytes()
    root = {
        "asset": {"version": "2.0"},
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": len(vertices), "type": "VEC3"},
            {
                "bufferView": 0,
                "byteOffset": vertices.nbytes,
                "componentType": 5125,
                "count": triangles.size,
                "type": "SCALAR",
            },
        ],
        "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
        "buffers": [{"byteLength": len(data)}],
    }
    chunks = [(b"JSON", json.dumps(root).encode()), (b"BIN\0", data)]
    body = b"".join(len(chunk).to_bytes(4, "little") + kind + chunk for kind, chunk in chunks)
    return b"glTF" + (2).to_bytes(4, "little") + (12 + len(body)).to_bytes(4, "little") + body


#: A link and the joint above it.
LINK = '<link name="l{0}"/><joint name="j{0}" type="revolute"><parent link="l{1}"/><child link="l{0}"/></joint>\n'
ROOT = '<link name="l0"><visual><geometry><box size="1 1 1"/></geometry></visual></link>'


def urdf(count: int) -> str:
    """A chain of links."""
    return f"<robot>{ROOT}" + "".join(LINK.format(n + 1, n) for n in range(count)) + "</robot>"


def xacro(count: int) -> str:
    """The same chain, with a call of a macro for each link."""
    macro = '<xacro:macro name="m" params="n">' + LINK.format("${n + 1}", "${n}") + "</xacro:macro>"
    return f"<robot>{ROOT}{macro}" + "".join(f'<xacro:m n="{n}"/>\n' for n in range(count)) + "</robot>"


def cloud(count: int, encoding: str = "binary_little_endian") -> bytes:
    """A coloured ball of points, in no order."""
    directions = np.random.default_rng(1).standard_normal((count, 3), np.float32)
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    points = np.empty(count, [("position", "<f4", 3), ("color", "u1", 3)])
    points["position"] = directions
    points["color"] = 127 + 127 * np.sin(6 * directions)
    header = ply_header(encoding, count, "property uchar red\nproperty uchar green\nproperty uchar blue\n").encode()
    if encoding != "ascii":
        return header + points.tobytes()
    # Writing ten million lines takes Python a minute, so a tenth of them is written ten times.
    tenth = points[: count // 10]
    return header + lines("%.6f %.6f %.6f %d %d %d\n", np.hstack([tenth["position"], tenth["color"]])).encode() * 10


SCALED: list[tuple[str, Writer, int]] = [
    ("sheet.obj", obj, 100_000),
    ("sheet.stl", stl, 100_000),
    ("sheet.ply", ply, 100_000),
    ("sheet.dae", collada, 100_000),
    ("sheet.glb", glb, 100_000),
    ("cloud.ply", cloud, 1_000_000),
    ("chain.urdf", urdf, 10_000),
    ("chain.xacro", xacro, 1_000),
]
RUNAWAYS = {
    "a macro that calls itself": '<xacro:macro name="m"><xacro:m/></xacro:macro><xacro:m/>',
    "a file that includes itself": '<xacro:include filename="runaway.xacro"/>',
    "a macro that calls itself twice": '<xacro:macro name="m" params="n"><a b="c"/><xacro:if value="${n}">'
    '<xacro:m n="${n-1}"/><xacro:m n="${n-1}"/></xacro:if></xacro:macro><xacro:m n="99"/>',
    "a text that doubles": '<xacro:macro name="m" params="s"><xacro:m s="${s}${s}"/></xacro:macro><xacro:m s="a"/>',
    "many small lists": '<link name="${[[] for a in range(9999) for b in range(9999)]}"/>',
    "many small dicts": '<link name="${[dict(a=a) for a in range(9999) for b in range(9999)]}"/>',
    "many numbers as text": '<link name="${[str(a / 7) for a in range(9999) for b in range(9999)]}"/>',
}


def written(path: Path, contents: str | bytes) -> Path:
    """The path, once the file is there."""
    path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
    return path


def run(binary: str, path: Path, status: int = 0) -> NDArray[np.float64]:
    """The seconds and the peak megabytes that `check` takes."""
    # A child's peak starts from that of its parent, so a small process stands between.
    launcher = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "done = subprocess.run(sys.argv[1:], capture_output=True);"
        "print(done.returncode, time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    report = subprocess.check_output([sys.executable, "-S", "-c", launcher, binary, "check", path], text=True)
    found, seconds, kilobytes = map(float, report.split())
    if found != status:
        sys.exit(f"{path.name}: `check` exited with {found:.0f}")
    return np.array([seconds, kilobytes / 1000])


def measure(binary: str, path: Path, contents: str | bytes, status: int = 0) -> NDArray[np.float64]:
    """The median of some runs."""
    written(path, contents)
    return np.asarray(np.median([run(binary, path, status) for _ in range(RUNS)], axis=0))


def growth(binary: str, small: Path, large: Path) -> NDArray[np.float64]:
    """The ratios of time and of memory. The small file runs both before and after, since a machine's speed drifts."""
    ratios = []
    for _ in range(RUNS):
        before, own, after = (run(binary, path) for path in (small, large, small))
        ratios.append(2 * own / (before + after))
    return np.asarray(np.median(ratios, axis=0))


def main(binary: str, *parts: str) -> None:
    """Prints each part that is named, or all."""
    parts = parts or ("scaling", "cloud", "runaway")
    with tempfile.TemporaryDirectory() as folder:
        for name, write, count in SCALED if "scaling" in parts else []:
            small = written(Path(folder, f"small-{name}"), write(count))
            time, memory = growth(binary, small, written(Path(folder, name), write(10 * count)))
            print(f"{name}: ten times {count} take {time:.1f} times the time and {memory:.1f} times the memory")
        for encoding in ("ascii", "binary_little_endian") if "cloud" in parts else ():
            path = Path(folder, "cloud.ply")
            seconds, megabytes = measure(binary, path, cloud(CLOUD_POINTS, encoding))
            print(f"{CLOUD_POINTS} points, {encoding}: {seconds:.2f} s and {megabytes:.0f} MB", flush=True)
            subprocess.run([binary, "bench", path, "--frames", "20"], check=True)
        for name, contents in RUNAWAYS.items() if "runaway" in parts else ():
            seconds, megabytes = measure(binary, Path(folder, "runaway.xacro"), f"<robot>{contents}</robot>", status=1)
            print(f"{name}: refused after {seconds:.2f} s and {megabytes:.0f} MB")


if __name__ == "__main__":
    main(*sys.argv[1:])
