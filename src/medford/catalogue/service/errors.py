"""Why the catalogue refuses something. Any other MedfordError is a fault in what was given."""

from medford.diagnostics import MedfordError


class NotSignedInError(MedfordError):
    pass


class ForbiddenError(MedfordError):
    pass


class NotFoundError(MedfordError):
    """Also for what exists but is private, so that a stranger learns nothing."""

    def __init__(self, what: str) -> None:
        super().__init__(f"there is no such {what}, or it is private")


class ConflictError(MedfordError):
    pass


class WithdrawnError(MedfordError):
    pass


class TooLargeError(MedfordError):
    pass


class ThrottledError(MedfordError):
    pass


class UnavailableError(MedfordError):
    """The database or the file store failed. The caller did nothing wrong."""
