"""Tells which files in a user's folder are hidden, or were put there by a program.

Every function takes a name, or a relative path with / between its parts. What lies inside a hidden
or litter folder counts as hidden or litter too.
"""

import re
from collections.abc import Iterable

from medford.lazy_patterns import lazy_pattern

# The ending of the file in which `deposit` remembers its drafts. No bag carries one.
DEPOSIT_STATE_SUFFIX = ".medford-deposit"

_FLAGS = re.IGNORECASE | re.VERBOSE | re.DOTALL
_SYSTEM_NAMES = r"""
      \.DS_Store | \._.* | __MACOSX | Icon\r | \.AppleDouble | \.localized | \.apdisk  # macOS
    | \.Spotlight-V100 | \.Trashes | \.fseventsd | \.TemporaryItems | \.DocumentRevisions-V100
    | (eh)?Thumbs\.db | desktop\.ini | \$RECYCLE\.BIN | System\ Volume\ Information  # Windows
    | \.directory | \.Trash-\d+ | \.nfs[0-9a-f]{8,} | @eaDir  # Linux and file servers
    | ~\$.* | ~WR[A-Z]\d+\.tmp | \.~lock\..*\#  # Microsoft Office and LibreOffice, while open
    | __pycache__
    """
_BACKUP_NAMES = r".+~ | \#.+\# | \.\#.+ | \..+\.sw[a-p]"
_TOOLKIT_NAMES = r"\..+\.medford-[a-z]+"
_SYSTEM_LITTER = lazy_pattern(_SYSTEM_NAMES, _FLAGS)
_EDITOR_BACKUP = lazy_pattern(_BACKUP_NAMES, _FLAGS)
_TOOLKIT_FILE = lazy_pattern(_TOOLKIT_NAMES, _FLAGS)
_LITTER = lazy_pattern(f"{_SYSTEM_NAMES}|{_BACKUP_NAMES}|{_TOOLKIT_NAMES}", _FLAGS)


def is_hidden(path: str) -> bool:
    """Returns whether macOS and Linux hide the file, because a name starts with a dot."""
    return any(name.startswith(".") and name not in (".", "..") for name in path.split("/"))


def is_system_litter(path: str) -> bool:
    """Returns whether a system or an office program made the file, as with `.DS_Store`."""
    return _any_part_matches(_SYSTEM_LITTER, path)


def is_editor_backup(path: str) -> bool:
    """Returns whether it is a text editor's backup, autosave or swap file, such as `notes.txt~`."""
    return _any_part_matches(_EDITOR_BACKUP, path)


def is_toolkit_file(path: str) -> bool:
    """Returns whether it is one of our own working files: a lock, partial file or state file."""
    return _any_part_matches(_TOOLKIT_FILE, path)


def is_litter(path: str) -> bool:
    """Returns whether any program left the file behind, so that it is not the user's data."""
    return _any_part_matches(_LITTER, path)


def litter_among(names: Iterable[str]) -> list[str]:
    """Returns the names in one folder's listing that are litter. It is quick on a long listing."""
    return list(filter(_LITTER.fullmatch, names))


def _any_part_matches(pattern: re.Pattern[str], path: str) -> bool:
    return any(pattern.fullmatch(name) for name in path.split("/"))
