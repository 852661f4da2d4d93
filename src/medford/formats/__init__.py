"""One module for each outside format. Knows neither the command line nor the catalogue."""

from collections.abc import Callable
from importlib import import_module

from medford.diagnostics import MedfordError
from medford.diagnostics.wording import listed, quoted
from medford.syntax.document import Document

FORMATS = {"json": "medford_json"}


def writer_for(name: str) -> Callable[[Document], str]:
    if name.lower() not in FORMATS:
        raise MedfordError(f"{quoted(name)} is not a format; choose {listed(list(FORMATS))}")
    writer: Callable[[Document], str] = import_module(
        f"medford.formats.{FORMATS[name.lower()]}"
    ).write
    return writer
