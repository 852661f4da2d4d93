"""Tidy the layout of .mfd files and the case of their tags, in place.

Comments, macros and all that a file says stay as they are.
"""

from functools import partial

from medford.authoring.formatting import formatted
from medford.cli import options
from medford.cli.in_place import add_paths, for_each_file, is_changed, put_back
from medford.cli.terminal import remark, say
from medford.syntax.source import Source
from medford.vocabulary.settings import Settings


def configure(parser: options.Parser) -> None:
    add_paths(parser)
    parser.flag("--check", help="Change nothing; name the untidy files, and exit with 1 if any.")


def run(arguments: options.Arguments) -> int:
    return for_each_file(arguments.paths, partial(_tidy, only_check=arguments.check))


def _tidy(source: Source, *, only_check: bool) -> int:
    text = formatted(source, Settings(source.folder).vocabulary.spelling)
    is_untidy = is_changed(source, text)
    if only_check:
        if is_untidy:
            say(f"{source.name} would be tidied")
        return int(is_untidy)
    put_back(source, text)
    if is_untidy and source.path:
        remark(f"Tidied {source.name}")
    return 0
