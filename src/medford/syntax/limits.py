"""The sizes past which reading stops, so that no file can exhaust the machine."""

from medford.diagnostics import Problem

MEGABYTE = 1024 * 1024
MAX_FILE_SIZE = 256 * MEGABYTE
MAX_VALUE_SIZE = MEGABYTE
MAX_EXPANDED_SIZE = 256 * MEGABYTE
MAX_INCLUDE_DEPTH = 32
MAX_INCLUDES = 10_000
# This is libxml2's own limit, so it holds for the XML inside workbooks and Word documents too.
MAX_NESTING = 256


class LimitExceededError(Exception):
    """A document is too large to read on. `problem` says which limit it passed."""

    def __init__(self, message: str, help: str) -> None:
        super().__init__(message)
        self.problem = Problem("limit", message, help)


def is_too_deep(message: str) -> bool:
    """Returns whether an error of libxml2 says that elements are nested past its limit."""
    return "Excessive depth" in message


def text_size(text: str) -> int:
    """Returns the number of bytes that a text takes in UTF-8."""
    return len(text) if text.isascii() else len(text.encode("utf-8", "surrogatepass"))


def check_value_size(size: int) -> None:
    """Raises LimitExceededError if a value of this many bytes is too large."""
    if size > MAX_VALUE_SIZE:
        raise LimitExceededError(
            "this value is larger than 1 MB once its macros are filled in",
            "put long text in a file of its own, and name that file with a -Path line",
        )


class Budget:
    """Counts what one document has used, its included files too."""

    def __init__(self) -> None:
        self._expanded = 0
        self._includes = 0

    def check_room(self, size: int) -> None:
        """Raises LimitExceededError if this many more bytes would pass the limit."""
        if self._expanded + size > MAX_EXPANDED_SIZE:
            raise LimitExceededError(
                "macros, templates and includes expand to more than 256 MB of text",
                "look for a large macro, template or included file that is used many times",
            )

    def spend(self, size: int) -> None:
        """Counts bytes of expanded text. Raises LimitExceededError past the limit."""
        self.check_room(size)
        self._expanded += size

    def count_include(self, depth: int) -> None:
        """Counts an include. Raises LimitExceededError if they are too many or too deep."""
        self._includes += 1
        if depth > MAX_INCLUDE_DEPTH:
            raise LimitExceededError(
                f"includes are nested more than {MAX_INCLUDE_DEPTH} deep",
                "include the files from the main file, not from one another",
            )
        if self._includes > MAX_INCLUDES:
            raise LimitExceededError(
                f"there are more than {MAX_INCLUDES:,} includes",
                "join some of the included files into one",
            )
