"""Options that several commands share, those of the reference parser among them."""

import sys
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, TypeVar

import click

from medford.version import __version__

Command = TypeVar("Command", bound=Callable[..., Any])

_TAKE_A_VALUE = ("-m", "--mode", "--dir", "-e", "--error_mode", "-s", "--error_sort")

is_debugging = False


def command_first(arguments: list[str], commands: Collection[str]) -> list[str]:
    """The reference parser takes its options before the action too."""
    position = 0
    while position < len(arguments) and arguments[position].startswith("-"):
        position += 2 if arguments[position] in _TAKE_A_VALUE else 1
    if position < len(arguments) and arguments[position] in commands:
        return [arguments[position], *arguments[:position], *arguments[position + 1 :]]
    return arguments


def _start_debugging(context: click.Context, parameter: click.Parameter, wanted: bool) -> None:
    global is_debugging
    if wanted:
        is_debugging = True
        click.echo(f"medford {__version__}, Python {sys.version}, {sys.platform}", err=True)


def _together(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def choice(*values: str) -> click.Choice[str]:
    return click.Choice(values, case_sensitive=False)


def report_format(*more: str) -> Callable[[Command], Command]:
    return click.option(
        "--format",
        "format_",
        type=choice("text", "json", *more),
        default="text",
        help="The form of the report: text for people (the default), or one for programs.",
    )


def mode(default: str, help: str) -> Callable[[Command], Command]:
    modes = choice("OTHER", "BAGIT", "BCODMO", "RDF")
    return click.option("-m", "--mode", type=modes, default=default, help=help)


common = _together(
    click.option(
        "-d",
        "--debug",
        is_flag=True,
        expose_value=False,
        callback=_start_debugging,
        help="Print versions, and a traceback with any failure, for a bug report.",
    ),
    click.version_option(__version__, "-v", "--version", message="medford %(version)s"),
)
root = click.option(
    "--dir",
    "root",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="The folder in which paths start, if not that of the .mfd file.",
)
permissible = click.option(
    "--permissible", is_flag=True, help="Let wrong values and missing fields through as warnings."
)
force = click.option("--force", is_flag=True, help="Replace what an earlier run wrote.")
reference_parser = _together(
    click.option(
        "--write_json", is_flag=True, help="Also write the JSON export to ./medford_output.json."
    ),
    click.option(
        "-e",
        "--error_mode",
        type=choice("ALL", "FIRST"),
        default="ALL",
        help="Show all diagnostics (the default), or only the first error.",
    ),
    click.option(
        "-s",
        "--error_sort",
        type=choice("LINE", "TYPE", "TOKENS"),
        default="LINE",
        help="Order diagnostics by line (the default), by code, or by tag.",
    ),
)
