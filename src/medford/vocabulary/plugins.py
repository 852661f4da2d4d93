"""Finds what installed packages add through entry points. Looking is slow, so it is done only
for a name that is not built in."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal

from medford.diagnostics import MedfordError
from medford.vocabulary.value_types import VALUE_TYPES, ValueType

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

Group = Literal["value_types", "checks", "formats", "extractors"]

_EDAM_BRANCHES = ("topic", "operation", "data", "format")
_BIOTOOLS_TYPES = (
    "url site doi pmid pmcid publication identifier credit orcid ror grid fundref".split()
)
# As entry points name them, so that a built-in is loaded as late as a plug-in is.
_BUILT_IN: dict[Group, dict[str, str]] = {
    "value_types": {
        "language": "medford.vocabulary.languages:LANGUAGE",
        **{f"edam-{each}": f"medford.vocabulary.edam:{each.upper()}" for each in _EDAM_BRANCHES},
        **{
            f"biotools-{each}": f"medford.vocabulary.biotools_types:{each.upper()}"
            for each in _BIOTOOLS_TYPES
        },
    },
    "checks": {"biotools": "medford.validation.tools:check_tools"},
    # The built-in ones of these are listed in higher layers.
    "formats": {},
    "extractors": {},
}


@cache
def _installed(group: Group) -> dict[str, "EntryPoint"]:
    from importlib.metadata import entry_points

    return {entry.name: entry for entry in entry_points(group=f"medford.{group}")}


def names(group: Group) -> list[str]:
    simple = VALUE_TYPES if group == "value_types" else {}
    return list(dict.fromkeys([*simple, *_BUILT_IN[group], *sorted(_installed(group))]))


@cache
def load(group: Group, name: str) -> Any:
    if name in _BUILT_IN[group]:
        return imported(_BUILT_IN[group][name])
    try:
        return _installed(group)[name].load()
    except Exception as error:
        raise failure(name, error) from error


def imported(home: str) -> Any:
    module, _, attribute = home.partition(":")
    return getattr(import_module(module), attribute)


def failure(name: str, error: Exception) -> MedfordError:
    return MedfordError(f"the plug-in {name} failed: {type(error).__name__}: {error}")


def has_value_type(name: str) -> bool:
    return (
        name in VALUE_TYPES or name in _BUILT_IN["value_types"] or name in _installed("value_types")
    )


def value_type(name: str) -> ValueType:
    found = VALUE_TYPES.get(name) or load("value_types", name)
    if not isinstance(found, ValueType):
        raise failure(name, TypeError("it is not a medford.plugins.ValueType"))
    return found
