"""Goes through the files of a command that rewrites them."""

import os
from collections.abc import Callable, Iterator

from medford.authoring.rewriting import encoded_like, rewritable, rewrite
from medford.cli import options
from medford.cli.inputs import files_under, source_of
from medford.cli.terminal import print_document, remark
from medford.diagnostics import MedfordError
from medford.syntax.source import Source


def add_paths(parser: options.Parser) -> None:
    help = "A .mfd file, a folder to search, or - to filter standard input to standard output."
    parser.add_argument("paths", metavar="FILE", nargs="+", help=help)


def for_each_file(paths: list[str], work: Callable[[Source], int]) -> int:
    """The worst status. A file that cannot be done does not stop the others."""
    statuses = [0]
    for path in dict.fromkeys(_files(paths)):
        try:
            if os.path.isdir(path):
                raise MedfordError(f"there is no .mfd file to be found in {path}")
            statuses.append(work(rewritable(source_of(path))))
        except MedfordError as error:
            remark(f"medford: {error}")
            statuses.append(2)
    return max(statuses)


def _files(paths: list[str]) -> Iterator[str]:
    for path in paths:
        found = list(files_under(path)) if os.path.isdir(path) else []
        # A bag's copy has a checksum, which a change would break.
        outside_bags = (each for each in found if not _is_in_bag(each))
        yield from outside_bags if found else [path]


def _is_in_bag(path: str) -> bool:
    folder = os.path.dirname(os.path.abspath(path))
    return os.path.isfile(os.path.join(folder, "bagit.txt"))


def is_changed(source: Source, text: str) -> bool:
    return text.split("\n") != source.lines


def put_back(source: Source, text: str) -> None:
    if source.path is None:
        print_document(encoded_like(source, text))
    elif is_changed(source, text):
        rewrite(source, text)
