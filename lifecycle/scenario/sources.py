"""Collecting keys from files, presets and overrides, each with the place that it came from."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from lifecycle.errors import InputError, suggestion
from lifecycle.files.text import MEGABYTE, read_text

PRESET_FOLDER = Path(__file__).with_name("presets")
SCENARIO_VERSION = 1
_DEEPEST_CHAIN = 32
_TABLE_KEYS = ("annuity.table",)
_BUILT_IN_TABLE = re.compile(r"dav2004r(-select)?-fit|soa:.*", re.IGNORECASE)


class Entry(NamedTuple):
    """A key's value, and where to tell the user to look for it."""

    value: Any
    origin: str


def preset_names() -> list[str]:
    """The names of the built-in scenarios."""
    return sorted(path.stem for path in PRESET_FOLDER.glob("*.toml"))


def flatten(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Pairs of `section.key` and value."""
    for name, value in values.items():
        dotted = prefix + str(name).strip().lower()
        if isinstance(value, Mapping) and value and not prefix:
            yield from flatten(value, dotted + ".")
        else:
            yield dotted, value


def anchored(name: str, value: Any, folder: Path) -> Any:
    """Make a table's path independent of the working folder."""
    if name not in _TABLE_KEYS or not isinstance(value, str | Path):
        return value
    text = str(value).strip()
    if _BUILT_IN_TABLE.fullmatch(text):
        return text.lower()
    return str((folder / Path(text).expanduser()).absolute())


def _lines_of_keys(text: str) -> dict[str, int]:
    lines, section = {}, ""
    for number, line in enumerate(text.lower().split("\n"), 1):
        if header := re.match(r"\s*\[\s*([\w-]+)\s*\]", line):
            section = header[1] + "."
        elif assignment := re.match(r"\s*([\w.-]+)\s*=", line):
            lines[section + assignment[1]] = number
    return lines


def _syntax_hint(text: str, message: str) -> str:
    place = re.search(r"line (\d+)", message)
    line = text.split("\n")[int(place[1]) - 1 if place else -1].split("#")[0]
    if re.search(r"=\s*-?\d+,\d", line):
        return "Write numbers with a decimal point and no commas, such as 0.035."
    if "%" in line:
        return 'Write 3.5% as 0.035, or in quotes as "3.5%".'
    if "\\" in line:
        return "Put a path with backslashes in 'single quotes'."
    return 'Each line is key = value or [section], with words in "straight quotes", no key twice.'


def _parse(path: Path, label: str) -> dict[str, Entry]:
    text = read_text(path, MEGABYTE)
    try:
        values = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{label}: not valid TOML: {error}. {_syntax_hint(text, str(error))}"
        ) from None
    except (RecursionError, ValueError):
        raise InputError(f"{label}: a value is nested too deeply or is too long.") from None
    lines = _lines_of_keys(text)
    entries: dict[str, Entry] = {}
    for name, value in flatten(values):
        origin = f"{label}, line {lines[name]}" if name in lines else label
        if name in entries:
            raise InputError(f"{origin}: {name} is set twice. Remove one.")
        entries[name] = Entry(anchored(name, value, path.parent), origin)
    version = entries.pop("format_version", Entry(SCENARIO_VERSION, label))
    if version.value not in range(1, SCENARIO_VERSION + 1):
        raise InputError(
            f"{version.origin}: format_version is {version.value!r}, and this release reads up to "
            f"{SCENARIO_VERSION}. Upgrade lifecycle-solver."
        )
    return entries


def _find(source: str, folder: Path, asked_by: str) -> tuple[Path, str]:
    """A preset's name means the preset, whatever files lie around."""
    if source.strip().lower() in preset_names():
        name = source.strip().lower()
        return PRESET_FOLDER / f"{name}.toml", f"preset {name}"
    path = folder / Path(source).expanduser()
    try:
        found = path.exists()
    except (OSError, ValueError):
        found = False
    if not found:
        fix = "Check the path." if path.suffix else suggestion(source, preset_names())
        raise InputError(f"{asked_by}{source} is neither a file nor a preset. {fix}")
    return path, str(path)


def collect(source: str) -> dict[str, Entry]:
    """The keys of a file or preset, laid over those of all that it extends."""
    path, label = _find(source, Path(), "")
    entries = {"name": Entry(path.stem[:200], label), "description": Entry("", label)}
    entries |= _parse(path, label)
    chain = {path.resolve(): label}
    while parent := entries.pop("extends", None):
        if not isinstance(parent.value, str):
            raise InputError(f"{parent.origin}: extends must name one preset or file, in quotes.")
        path, label = _find(parent.value, path.parent, f"{parent.origin}: extends: ")
        if path.resolve() in chain:
            cycle = " -> ".join([*chain.values(), label])
            raise InputError(f"{parent.origin}: extends forms a cycle: {cycle}. Remove one link.")
        if len(chain) == _DEEPEST_CHAIN:
            raise InputError(
                f"{parent.origin}: extends is over {_DEEPEST_CHAIN} files deep. Merge some."
            )
        chain[path.resolve()] = label
        entries = _parse(path, label) | entries
    return entries
