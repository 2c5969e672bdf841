"""Writes Rust code that compiles only while a crate has all that it had. `check-api` runs it on rustdoc's JSON.

The code names each public path, method, constant, field and variant. It asks each type for its standard traits, and
matches in full each struct and enum that a program could.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Item = dict[str, Any]

TRAITS = {name: name for name in ("Send", "Sync", "Unpin", "Clone", "Copy", "Default", "Eq", "Ord")} | {
    "PartialEq": "PartialEq",
    "Debug": "std::fmt::Debug",
    "Display": "std::fmt::Display",
    "Hash": "std::hash::Hash",
    "FromStr": "std::str::FromStr",
    "UnwindSafe": "std::panic::UnwindSafe",
    "RefUnwindSafe": "std::panic::RefUnwindSafe",
    "Component": "armillary::bevy_ecs::component::Component",
    "Resource": "armillary::bevy_ecs::resource::Resource",
    "Serialize": "serde::Serialize",
    "Deserialize": "serde::de::DeserializeOwned",
}

CRATE = json.loads(Path(sys.argv[1]).read_text())
INDEX: dict[str, Item] = CRATE["index"]


def items(ids: list[int | None]) -> list[Item]:
    """The items that have these ids. A private one has none."""
    return [INDEX[str(each)] for each in ids if str(each) in INDEX]


def public_paths(module: Item, prefix: str) -> Iterator[tuple[str, Item | None]]:
    """Each path below a module, with its item if that is the crate's own."""
    for entry in items(module["inner"]["module"]["items"]):
        use = entry["inner"].get("use")
        item = INDEX.get(str(use["id"])) if use else entry
        is_glob = use and use["is_glob"]
        path = prefix if is_glob else f"{prefix}::{(use or entry)['name']}"
        if not is_glob:
            yield path, item
        if item and "module" in item["inner"]:
            yield from public_paths(item, path)


def has_type_parameters(generic: Item) -> bool:
    """Whether it cannot be named without more being said."""
    return any("lifetime" not in parameter["kind"] for parameter in generic["generics"]["params"])


def members(path: str, definition: Item) -> Iterator[str]:
    """A statement for each method, constant and standard trait of a type."""
    for block in (each["inner"]["impl"] for each in items(definition["impls"])):
        if not block["trait"]:
            for member in items(block["items"]):
                function = member["inner"].get("function")
                if not function or not has_type_parameters(function):
                    yield f"let _ = {path}::{member['name']};"
        elif not block["is_negative"] and not block["blanket_impl"]:
            trait = TRAITS.get(block["trait"]["path"].split("::")[-1])
            if trait:
                yield f"{{ fn has<T: {trait}>() {{}} has::<{path}>(); }}"


def pattern(path: str, item: Item, shape: Item | str) -> str:
    """Matches a struct or a variant, with no `..` unless a program needed one."""
    if isinstance(shape, str):
        # With no fields at all, it matches as an empty tuple would.
        shape = {"tuple": []}
    [(kind, fields)] = shape.items()
    if kind == "tuple":
        names = [str(number) for number, field in enumerate(fields) if field is not None]
        has_more = None in fields
    else:
        names = [field["name"] for field in items(fields["fields"])]
        has_more = fields["has_stripped_fields"]
    rest = [".."] if has_more or "non_exhaustive" in item["attrs"] else []
    return f"{path} {{ {', '.join([f'{name}: _' for name in names] + rest)} }}"


def statements(path: str, item: Item | None) -> Iterator[str]:
    """All that is asked of one path."""
    yield f"{{ use {path}; }}"
    if not item:
        return
    [(kind, definition)] = item["inner"].items()
    if kind not in ("struct", "enum") or has_type_parameters(definition):
        return
    yield from members(path, definition)
    if kind == "struct":
        arms = [pattern(path, item, definition["kind"])]
    else:
        variants = items(definition["variants"])
        arms = [pattern(f"{path}::{each['name']}", each, each["inner"]["variant"]["kind"]) for each in variants]
        if definition["has_stripped_variants"] or "non_exhaustive" in item["attrs"]:
            arms.append("_")
    yield f"let _ = |value: &{path}| match value {{ {' | '.join(arms)} => {{}} }};"


paths = dict(public_paths(INDEX[str(CRATE["root"])], "armillary"))
lines = [line for path, item in paths.items() for line in statements(path, item)]
print("#![allow(warnings)]", "fn uses() {", *lines, "}", sep="\n")
print(f"{len(paths)} public paths, in {len(lines)} statements", file=sys.stderr)
