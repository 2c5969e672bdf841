"""Holds the source to its shape: no files import each other in a ring, and no import points up.

`docs/architecture.md` gives the layers. A file may use what its own module's `mod.rs` defines.
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCES = ["crates/core/src", "crates/raster/src", "crates/collision/src", "crates/import/src", "src", "python/src"]
# What a program that depends on one library alone must not have to build.
NEVER_BELOW = {
    "armillary-raster": {"bevy_ecs", "clap", "image", "png", "basisu", "armillary-import"},
    "armillary-import": {"bevy_ecs", "clap", "armillary-raster"},
    "armillary-collision": {"bevy_ecs", "clap", "armillary-raster", "armillary-import"},
}
USE = re.compile(r"^\s*(pub(?:\([^)]*\))? )?use ([^;]*);", re.MULTILINE)
# A name is followed through no more re-exports than this.
MOST_HOPS = 12

Module = tuple[str, ...]


def flattened(tree: str) -> Iterator[str]:
    """Turns `a::{b, c}` into `a::b` and `a::c`."""
    prefix, brace, inside = tree.strip().partition("{")
    if not brace:
        yield prefix
        return
    depth, start = 0, 0
    inside = inside[:-1] + ","
    for place, letter in enumerate(inside):
        depth += (letter == "{") - (letter == "}")
        if letter == "," and depth == 0:
            yield from (prefix + path for path in flattened(inside[start:place]) if path)
            start = place + 1


class Crate:
    """The files of one crate, and what each names."""

    def __init__(self, folder: Path) -> None:
        self.imported: dict[Module, dict[str, list[str]]] = {}
        self.used: dict[Module, list[list[str]]] = {}
        for file in folder.rglob("*.rs"):
            parts = file.relative_to(folder).with_suffix("").parts
            if parts != ("main",):
                self.read(parts[:-1] if parts[-1] in ("mod", "lib") else parts, file.read_text())

    def read(self, module: Module, text: str) -> None:
        """Notes each `use`, and each path in the code. Comments and tests do not count."""
        code = re.sub(r"//.*", "", text).split("#[cfg(test)]\nmod tests {")[0]
        self.imported[module] = {}
        self.used[module] = [path.split("::") for path in re.findall(r"\b[a-z_]+(?:::\w+)+", USE.sub("", code))]
        for is_reexport, tree in USE.findall(code):
            for entry in flattened(tree):
                written, _, alias = entry.partition(" as ")
                path = [name for name in written.split("::") if name != "self"]
                self.imported[module][alias or path[-1]] = path
                if not is_reexport:
                    self.used[module].append(path)

    def home(self, module: Module, path: list[str], hops: int = 0) -> Module | None:
        """The file that defines what a path names, if it is in this crate."""
        for place, name in enumerate(path):
            imported = self.imported[module].get(name)
            if name in ("crate", "super"):
                module = () if name == "crate" else module[:-1]
            elif (*module, name) in self.used:
                module = (*module, name)
            elif imported and name != "*":
                is_endless = imported[0] == name or hops > MOST_HOPS
                return None if is_endless else self.home(module, imported + path[place + 1 :], hops + 1)
            else:
                return module if place > 0 else None
        return None

    def imports(self) -> dict[Module, set[Module]]:
        """For each file, the other files that it uses."""
        graph = {}
        for module, paths in self.used.items():
            homes = (self.home(module, path) for path in paths)
            graph[module] = {home for home in homes if home is not None and home != module[: len(home) or 1]}
            graph[module].discard(module)
        return graph


def rings() -> Iterator[str]:
    """One ring of each crate that has any."""
    for source in SOURCES:
        try:
            TopologicalSorter(Crate(ROOT / source).imports()).prepare()
        except CycleError as error:
            yield f"{source}: these files form a ring: " + " <- ".join("/".join(each) for each in error.args[1])


def upward_imports() -> Iterator[str]:
    """The rasterizer's first page lists its modules from the top down."""
    folder = ROOT / "crates/raster/src"
    layers = re.findall(r"^//! \| `(\w+)` \|", (folder / "lib.rs").read_text(), re.MULTILINE)
    for module, homes in Crate(folder).imports().items():
        for home in homes:
            if module and home and module[0] != "tests" and layers.index(home[0]) < layers.index(module[0]):
                yield f"crates/raster/src: {'/'.join(module)} uses {'/'.join(home)}, which is above it"


def heavy_dependencies() -> Iterator[str]:
    """Asks cargo what each library builds when it stands alone."""
    for library, forbidden in NEVER_BELOW.items():
        command = ["cargo", "tree", "--locked", "--package", library, "--edges", "normal", "--prefix", "none"]
        tree = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
        for name in forbidden & {line.split()[0] for line in tree.splitlines()}:
            yield f"{library} depends on {name}"


if problems := [*rings(), *upward_imports(), *heavy_dependencies()]:
    sys.exit("\n".join(problems))
