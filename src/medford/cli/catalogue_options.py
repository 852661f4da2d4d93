"""Where a catalogue is, for `serve` and `admin`; and who calls one, for `push` and `pull`."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from medford.cli.options import Arguments, Parser
from medford.cli.terminal import remark
from medford.diagnostics import MedfordError
from medford.diagnostics.installing import missing_extra

if TYPE_CHECKING:
    from medford.catalogue.service.transactions import Catalogue


def add_location(parser: Parser) -> None:
    """Add the options that say where a catalogue's database and files are."""
    help = (
        "The folder in which the catalogue keeps its database and files. "
        "The environment variable MEDFORD_DATA can name it instead."
    )
    parser.add_argument("--data", metavar="DIR", help=help)
    help = (
        "Use this PostgreSQL database, such as postgresql://user@host/name, and not a SQLite "
        "file in the folder. MEDFORD_DATABASE can name it instead."
    )
    parser.add_argument("--database", metavar="URL", help=help)
    help = (
        "Keep the files in another folder, or in S3 at an address such as s3://bucket/prefix. "
        "MEDFORD_STORAGE can name the place instead."
    )
    parser.add_argument("--storage", metavar="URL", help=help)


def location_of(arguments: Arguments) -> tuple[Path | None, str | None, str | None]:
    """Return the folder, the database and the storage that the options or the environment name."""
    data, database, storage = (
        getattr(arguments, name) or os.environ.get(f"MEDFORD_{name.upper()}") or None
        for name in ("data", "database", "storage")
    )
    return Path(data) if data else None, database, storage


@contextmanager
def importing_the_catalogue() -> Iterator[None]:
    """Turn a missing package into a MedfordError that says what to install."""
    try:
        yield
    except ModuleNotFoundError as error:
        message = missing_extra(f"{error.name} is not installed: the catalogue", "catalogue")
        raise MedfordError(message) from None


def open_catalogue(arguments: Arguments, *, may_create: bool) -> "Catalogue":
    """Open the catalogue that the options or the environment name, or raise MedfordError."""
    with importing_the_catalogue():
        from medford.catalogue.service.maintenance import opening
    data, database, storage = location_of(arguments)
    is_new = data and not database and not data.joinpath(opening.DATABASE_NAME).is_file()
    catalogue = opening.open_catalogue(data, database, storage, may_create=may_create)
    if is_new:
        # The folder's name may have been mistyped.
        remark(f"Made a new, empty catalogue in {data}")
    return catalogue


def add_token(parser: Parser) -> None:
    """Add the --token option."""
    help = "Your API token. MEDFORD_TOKEN is safer, as other users can see a command line."
    parser.add_argument("--token", help=help)


def token_of(arguments: Arguments) -> str:
    """Return the API token from --token or MEDFORD_TOKEN, or an empty string."""
    return str(arguments.token or os.environ.get("MEDFORD_TOKEN", "")).strip()
