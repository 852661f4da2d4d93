"""Sends a result to standard output or to the file that -o names."""

from collections.abc import Iterable
from pathlib import Path

from medford.cli.options import Arguments
from medford.cli.terminal import print_document
from medford.diagnostics import MedfordError
from medford.storage.atomic import write_file


def deliver(content: bytes, arguments: Arguments, sources: Iterable[Path | None] = ()) -> None:
    target = arguments.output
    if target is None or str(target) == "-":
        print_document(content)
    elif target.exists() and any(
        source and source.exists() and target.samefile(source) for source in sources
    ):
        raise MedfordError(f"{target} is what is being read; choose another name")
    else:
        write_file(target, content, replace=arguments.force)
