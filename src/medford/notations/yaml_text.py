"""YAML in which every value is text, whichever version of YAML reads it."""

import re
from collections.abc import Iterator
from typing import Any

from medford.diagnostics import MedfordError
from medford.notations.json_text import json_text
from medford.notations.limits import too_deep
from medford.syntax.limits import MAX_NESTING


def yaml_text(data: object) -> str:
    """Returns the data as YAML, with every text value in quotes."""
    return "".join(f"{line}\n" for line in _lines(data))


def _lines(data: object) -> Iterator[str]:
    if isinstance(data, dict) and data:
        for key, value in data.items():
            is_plain = re.fullmatch(r"(?i)(?!(y|n|yes|no|on|off|true|false|null)$)[a-z][\w-]*", key)
            label = key if is_plain else json_text(key, None)
            if isinstance(value, dict | list) and value:
                yield f"{label}:"
                yield from (f"  {line}" for line in _lines(value))
            else:
                yield f"{label}: {json_text(value, None)}"
    elif isinstance(data, list) and data:
        for item in data:
            yield from (f"{'  ' if n else '- '}{line}" for n, line in enumerate(_lines(item)))
    else:
        yield json_text(data, None)


def parse_yaml(text: str, name: str) -> Any:
    """Returns the data.

    Values stay as typed: 1.10, 007 and no are all text, and an empty one is None. Raises
    MedfordError if it is invalid.
    """
    from ruamel.yaml import YAML
    from ruamel.yaml.composer import MaxDepthExceededError
    from ruamel.yaml.error import YAMLError

    reader = YAML(typ="safe", pure=True)
    reader.max_depth = MAX_NESTING + 1  # it counts the innermost value as a level
    try:
        documents = list(reader.compose_all(text))
        found = LocatedList()
        found += (_plain(node, name, set()) for node in documents)
        found.lines = {n: node.start_mark.line + 1 for n, node in enumerate(documents)}
    except (MaxDepthExceededError, RecursionError):
        raise too_deep(name, "YAML") from None
    except YAMLError as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", None)
        place = f"{name}:{mark.line + 1}" if mark else name
        raise MedfordError(f"{place}: this is not valid YAML: {problem or error}") from None
    except AssertionError:
        raise MedfordError(f"{name}: this YAML is of an unknown version") from None
    return found[0] if len(found) == 1 else found


class Located(dict[str, Any]):
    """A mapping that knows the line of each key."""

    def __init__(self, line: int) -> None:
        self.line = line
        self.lines: dict[str, int] = {}


class LocatedList(list[Any]):
    """A list that knows the line of each item."""

    def __init__(self) -> None:
        self.lines: dict[int, int] = {}


def _plain(node: Any, name: str, seen: set[int], repeats: list[int] | None = None) -> Any:
    # Aliases of aliases can multiply a few lines into billions of values.
    repeats = [0] if repeats is None else repeats
    if id(node) in seen:
        repeats[0] += len(node.value) + 10
    seen.add(id(node))
    if repeats[0] > 10**7:
        raise MedfordError(f"{name}: its aliases repeat too much to be filled in")
    if node.id == "scalar":
        return None if str(node.tag).endswith(":null") else node.value
    if node.id == "sequence":
        items = LocatedList()
        items += (_plain(item, name, seen, repeats) for item in node.value)
        items.lines = {n: item.start_mark.line + 1 for n, item in enumerate(node.value)}
        return items
    found = Located(node.start_mark.line + 1)
    for key, value in node.value:
        if key.id != "scalar" or key.value in found:
            raise MedfordError(
                f"{name}:{key.start_mark.line + 1}: this key is repeated, or is not text"
            )
        found[key.value] = _plain(value, name, seen, repeats)
        found.lines[key.value] = key.start_mark.line + 1
    return found
