"""What Windows, macOS and Linux each allow in the name of a file.

A path here is relative, with / between its parts, unless a function says otherwise.
"""

import os
import re
import sys
import unicodedata
from pathlib import Path

from medford.lazy_patterns import lazy_pattern

# Most Windows programs fail on a whole path that is any longer.
LONGEST_WINDOWS_PATH = 259
# In bytes of UTF-8 on Linux, and in UTF-16 units on Windows and macOS.
LONGEST_NAME = 255
# Windows takes these for devices, in any folder and with any ending.
WINDOWS_DEVICES = r"con|prn|aux|nul|conin\$|conout\$|com[1-9¹²³]|lpt[1-9¹²³]"
# Windows takes a whole path of any length if it starts so.
LONG_PREFIX = "\\\\?\\"

_LONG_SHARE_PREFIX = LONG_PREFIX + "UNC\\"
_DEVICE_NAME = lazy_pattern(rf"({WINDOWS_DEVICES}) *(\..*)?", re.IGNORECASE | re.DOTALL)
_FORBIDDEN_ON_WINDOWS = lazy_pattern(r'[<>:"|?*\\\x00-\x1f]')
_LONGEST_WINDOWS_FOLDER = 247


def windows_objection(name: str) -> str | None:
    """Returns why Windows cannot give this name to a file or folder, or None if it can."""
    if device := _DEVICE_NAME.fullmatch(name):
        return f"Windows reserves the name {device[1].upper()} for a device"
    if forbidden := _FORBIDDEN_ON_WINDOWS.search(name):
        character = forbidden[0] if forbidden[0].isprintable() else "control character"
        return f"Windows allows no {character} in a name"
    if name.endswith((" ", ".")):
        return "Windows allows no space or dot at the end of a name"
    if windows_length(name) > LONGEST_NAME:
        return f"Windows allows at most {LONGEST_NAME} characters in a name"
    return None


def local_objection(path: str) -> str | None:
    """Returns why this computer cannot hold a file at the path, or None if it should."""
    for name in path.split("/"):
        if sys.platform == "win32" and (objection := windows_objection(name)):
            return objection
        if sys.platform == "linux" and len(os.fsencode(name)) > LONGEST_NAME:
            return f"Linux allows at most {LONGEST_NAME} bytes in a name"
    return None


def windows_length(text: str) -> int:
    """Returns the length as Windows counts it, for which an emoji is two characters."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def caseless(path: str) -> str:
    """Returns a form that is equal for all paths that Windows or macOS may take for one."""
    return unicodedata.normalize("NFC", path).casefold()


def takes_for_one(folder: Path, first: Path, second: Path) -> bool:
    """Returns whether the disk that holds `folder`, or will, takes two spellings for one file.

    The two have one `caseless` form. It tries them out, because the answer depends on the disk and
    not on the system. Raises OSError if nothing can be written there.
    """
    import tempfile

    differing = [pair for pair in zip(first.parts, second.parts, strict=True) if pair[0] != pair[1]]
    if not differing:
        return False
    folder = folder.absolute()
    existing = next(each for each in (folder, *folder.parents) if each.is_dir())
    with tempfile.TemporaryDirectory(
        prefix=".", suffix=".medford-probe", dir=system_path(existing, is_always_long=True)
    ) as scratch:
        Path(scratch, *(one for one, _ in differing)).mkdir(parents=True)
        return Path(scratch, *(other for _, other in differing)).exists()


def system_path(path: str | Path, *, is_always_long: bool = False) -> str:
    """Returns any path in a form that system calls take, however long it is.

    Only on Windows does that differ. `is_always_long` is for a folder that is to be walked, where
    the paths inside it may be long although its own is short.
    """
    if sys.platform != "win32":
        return str(path)
    whole = os.path.abspath(path)
    if whole.startswith((LONG_PREFIX, "\\\\.\\")):
        return whole
    if not is_always_long and windows_length(whole) <= _LONGEST_WINDOWS_FOLDER:
        return str(path)
    if whole.startswith("\\\\"):
        return _LONG_SHARE_PREFIX + whole.removeprefix("\\\\")
    return LONG_PREFIX + whole


def without_long_prefix(path: str) -> str:
    """Undoes `system_path`, so that paths can be compared and shown."""
    if path.startswith(_LONG_SHARE_PREFIX):
        return "\\\\" + path.removeprefix(_LONG_SHARE_PREFIX)
    return path.removeprefix(LONG_PREFIX)
