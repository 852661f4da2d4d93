"""Look after a catalogue: its users, settings, backups and stored files.

The catalogue can keep running while you do any of these.
"""

import getpass
import sys
import time
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from medford.cli import options
from medford.cli.background import until_stopped
from medford.cli.catalogue_options import (
    add_location,
    importing_the_catalogue,
    location_of,
    open_catalogue,
)
from medford.cli.terminal import print_json, progress_bar, remark, say
from medford.diagnostics import MedfordError
from medford.diagnostics.wording import count

if TYPE_CHECKING:
    from medford.catalogue.service.maintenance.fixity import Damage
    from medford.catalogue.service.transactions import Catalogue


def configure(parser: options.Parser) -> None:
    """Declare the actions of `medford admin`, and their options."""
    action = parser.action("add-user", "Add a user, and print a token with which they can log in.")
    action.add_argument(
        "name", metavar="NAME", help="The user's name, made of letters, digits, dots and dashes."
    )
    action.flag("--admin", help="Let this user see and manage the whole catalogue.")
    action = parser.action(
        "add-token", "Print a new token for a user, and unlock them if they are locked."
    )
    action.add_argument("name", metavar="NAME", help="The user's name.")
    action = parser.action("settings", "Show the catalogue's settings, or change some.")
    help = "A setting and its new value. With nothing after the =, it returns to its default."
    action.add_argument("changes", metavar="NAME=VALUE", nargs="*", help=help)
    action = parser.action("backup", "Copy the database and the files into a new folder.")
    help = "The folder to make for the backup."
    action.add_argument("-o", "--output", metavar="OUT", type=Path, required=True, help=help)
    action.flag("--force", help="Replace an earlier backup there.")
    action = parser.action("restore", "Fill an empty catalogue from a backup.")
    action.add_argument("backup", metavar="BACKUP", type=Path, help="The backup's folder.")
    action = parser.action("audit", "Check every stored file, and name each that is damaged.")
    action.flag("--tidy", help="Also delete the remains of uploads that broke off over a week ago.")
    options.add_format(action)
    parser.action(
        "work", "Run the catalogue's background jobs, such as publishing, and serve no pages."
    )
    for action in parser.actions.values():
        add_location(action)


def run(arguments: options.Arguments) -> int:
    """Run one action, and return the exit status."""
    if arguments.action == "restore":
        return _restore(arguments)
    may_create = arguments.action in ("add-user", "settings")
    with closing(open_catalogue(arguments, may_create=may_create)) as catalogue:
        return _ACTIONS[arguments.action](catalogue, arguments)


def _add_user(catalogue: "Catalogue", arguments: options.Arguments) -> int:
    from medford.catalogue.service.access import accounts

    with catalogue.reading() as transaction:
        accounts.check_new_name(transaction, arguments.name)
    password = _ask_for_password() if sys.stdin.isatty() and sys.stdout.isatty() else ""
    password_hash = accounts.hashed(password) if password else None
    with catalogue.writing() as transaction:
        user = accounts.add_user(transaction, arguments.name, arguments.admin, password_hash)
        token = accounts.add_token(transaction, user, "First token")
    # Scripts take the last word for the token.
    say(f"Added {user.name}. Keep this API token, which also logs in: {token['token']}")
    return 0


def _ask_for_password() -> str:
    try:
        password = getpass.getpass("Password (or Enter, to log in with the token): ")
        if password and getpass.getpass("Once more: ") != password:
            raise MedfordError("the two passwords differ")
    except EOFError:
        return ""
    return password


def _add_token(catalogue: "Catalogue", arguments: options.Arguments) -> int:
    from medford.catalogue.service.access import accounts

    with catalogue.writing() as transaction:
        user = accounts.user_named(transaction, arguments.name)
        token, was_locked = accounts.readmit(transaction, user.name)
    if was_locked:
        remark(f"{user.name} was locked, and is now unlocked")
    say(f"A new API token for {user.name}: {token['token']}")
    return 0


def _settings(catalogue: "Catalogue", arguments: options.Arguments) -> int:
    from medford.catalogue.service import setting_changes, settings

    if not all("=" in each for each in arguments.changes):
        raise MedfordError('write each change like publisher="Reef Lab"')
    with catalogue.writing() as transaction:
        current = setting_changes.change(
            transaction, dict(each.split("=", 1) for each in arguments.changes)
        )
        sources = settings.secret_sources(transaction)
    for name, value in current.items():
        say(f"{name}={value}")
    for name, source in sources.items():
        if source:
            remark(f"{name} is set in the {source}, and is never shown")
    return 0


def _backup(catalogue: "Catalogue", arguments: options.Arguments) -> int:
    from medford.catalogue.service.maintenance.backups import back_up

    with progress_bar("Copying") as progress:
        damage = back_up(catalogue, arguments.output, force=arguments.force, progress=progress)
    return _copied(damage, f"Backed up to {arguments.output}")


def _restore(arguments: options.Arguments) -> int:
    with importing_the_catalogue():
        from medford.catalogue.service.maintenance.backups import restore

    with progress_bar("Copying") as progress:
        damage = restore(arguments.backup, *location_of(arguments), progress)
    return _copied(damage, f"Restored from {arguments.backup}")


def _copied(damage: "list[Damage]", done: str) -> int:
    for each in damage:
        remark(str(each))
    say(f"{done}, but with {count(len(damage), 'damaged file')}" if damage else done)
    return 1 if damage else 0


def _audit(catalogue: "Catalogue", arguments: options.Arguments) -> int:
    from medford.catalogue.service.maintenance.fixity import audit, tidy

    with progress_bar("Checking") as progress:
        checked, damage = audit(catalogue, progress)
    if arguments.tidy:
        remark(f"Deleted {count(tidy(catalogue), 'leftover')}")
    if arguments.format == "json":
        damaged = [each._asdict() for each in damage]
        print_json({"valid": not damage, "files": checked, "damaged": damaged})
    else:
        for each in damage:
            say(str(each))
        say(f"{count(checked, 'stored file')} checked, {len(damage) or 'none'} damaged")
    return 1 if damage else 0


def _work(catalogue: "Catalogue", arguments: options.Arguments) -> int:
    with until_stopped(catalogue):
        remark("The worker is waiting for jobs (Ctrl-C stops it)")
        while True:
            time.sleep(3600)
    remark("The worker has stopped")
    return 0


_ACTIONS = {
    "add-user": _add_user,
    "add-token": _add_token,
    "settings": _settings,
    "backup": _backup,
    "audit": _audit,
    "work": _work,
}
