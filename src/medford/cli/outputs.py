"""Sends a result to standard output or to the place that -o names."""

import sys
from collections.abc import Iterable
from pathlib import Path

from medford.cli.options import Arguments
from medford.cli.terminal import print_document
from medford.diagnostics import MedfordError
from medford.formats.exporting import Folder, Output, encoded
from medford.formats.saving import save


def output_path(arguments: Arguments) -> Path | None:
    target: Path | None = arguments.output
    return None if str(target) == "-" else target


def deliver(output: Output, arguments: Arguments, sources: Iterable[str | Path] = ()) -> None:
    if target := output_path(arguments):
        save(output, target, sources, force=arguments.force)
    elif isinstance(output, Folder):
        raise MedfordError("this gives several files; name a folder for them with -o")
    elif isinstance(output, bytes) and sys.stdout.isatty():
        raise MedfordError("this format is not text; name a file for it with -o")
    else:
        for piece in encoded(output):
            print_document(piece)
