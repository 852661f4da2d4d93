"""Regular expressions that are compiled when they are first used.

Compiling them all takes a tenth of the time of validating a real study, and most files have no
include, no merge conflict and nothing to escape.
"""

import re
from typing import Any, cast


class _LazyPattern:
    def __init__(self, pattern: str, flags: int) -> None:
        self._pattern = pattern
        self._flags = flags

    def __getattr__(self, name: str) -> Any:
        found = getattr(re.compile(self._pattern, self._flags), name)
        setattr(self, name, found)  # so that this method is not called for it again
        return found


def lazy_pattern(pattern: str, flags: int = 0) -> re.Pattern[str]:
    """Returns an object with the methods of the compiled pattern."""
    return cast(re.Pattern[str], _LazyPattern(pattern, flags))
