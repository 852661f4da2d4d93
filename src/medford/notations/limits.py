"""How deep and how large JSON, YAML, XML and Turtle may be. Each is checked before the work that
it bounds, since a parser that meets such a file can take all the memory or overflow its stack."""

from medford.diagnostics import MedfordError
from medford.syntax.limits import MAX_NESTING

# The values of JSON, or the tags of XML.
MAX_PARTS = 20_000_000


def too_deep(name: str, notation: str) -> MedfordError:
    """Returns the refusal of a file that is nested past the limit."""
    return MedfordError(
        f"{name}: this {notation} is nested too deeply; the limit is {MAX_NESTING} levels"
    )


def too_many(name: str, parts: str) -> MedfordError:
    """Returns the refusal of a file that has more values or tags than the limit."""
    return MedfordError(f"{name}: it has over {MAX_PARTS:,} {parts}; split it into smaller files")
