"""JSON that is safe to print, and JSON read with nothing rounded or dropped."""

import json
import re
from collections import Counter
from collections.abc import Collection
from itertools import accumulate
from typing import Any

from medford.diagnostics import MedfordError
from medford.diagnostics.wording import quoted
from medford.notations.limits import MAX_PARTS, too_deep, too_many
from medford.syntax.limits import MAX_NESTING

# JSON allows these raw, but a terminal would obey them, and YAML refuses some.
_UNSAFE = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]")
_HINTS = {
    **dict.fromkeys("“”", "; replace curly quotes with straight ones"),
    **dict.fromkeys("/#", "; JSON can have no comments"),
    "`": "; delete the lines of backticks around it",
}
_NOT_PUNCTUATION = bytes(set(range(256)) - set(b'"[]{},'))
_CHANGE_OF_DEPTH = dict(zip(b"[{]}", (1, 1, -1, -1), strict=True))


def json_text(data: object, indent: int | None = 2) -> str:
    """Returns JSON that is safe to print. With no indent it is one line, without a line end."""
    text = json.dumps(data, ensure_ascii=False, indent=indent)
    if not text.isascii() or "\x7f" in text:
        text = _UNSAFE.sub(lambda match: f"\\u{ord(match[0]):04x}", text)
    return f"{text}\n" if indent else text


def pruned(data: Any, unwrap: Collection[str] = ()) -> Any:
    """Returns the data without empty values. Under a key in `unwrap`, a list of one is that one."""
    if isinstance(data, list):
        return [item for item in map(pruned, data) if item not in (None, "", [], {})]
    if not isinstance(data, dict):
        return data
    kept = {
        key: value
        for key, item in data.items()
        if (value := pruned(item)) not in (None, "", [], {})
    }
    return {
        key: value[0] if key in unwrap and len(value) == 1 else value for key, value in kept.items()
    }


def parse_json(text: str, name: str) -> Any:
    """Returns the data, with numbers as the text typed. Raises MedfordError if it is invalid."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise MedfordError(
                f"{name}: the key {quoted(repeated)} stands twice in one object; keep one"
            )
        return found

    _check_limits(text, name)
    try:
        return json.loads(
            text,
            parse_int=str,
            parse_float=str,
            parse_constant=str,
            object_pairs_hook=without_repeats,
            strict=False,
        )
    except json.JSONDecodeError as error:
        hint = _HINTS.get(text[error.pos : error.pos + 1], "")
        if re.search(r",\s*[\]}]$", text[max(error.pos - 200, 0) : error.pos + 1]):
            hint = "; delete the comma after the last item"
        raise MedfordError(
            f"{name}:{error.lineno}: this is not valid JSON: {error.msg}{hint}"
        ) from None
    except RecursionError:
        raise too_deep(name, "JSON") from None


def _check_limits(text: str, name: str) -> None:
    """Counts the brackets and commas that stand outside of quotation marks."""
    without_escapes = text.encode("ascii", "ignore").replace(b"\\\\", b"").replace(b'\\"', b"")
    punctuation = without_escapes.translate(None, _NOT_PUNCTUATION).replace(b'""', b"")
    outside = re.sub(rb'"[^"]*"?', b"", punctuation)
    brackets = outside.replace(b",", b"")
    if len(outside) - len(brackets) // 2 > MAX_PARTS:
        raise too_many(name, "values")
    if max(accumulate(map(_CHANGE_OF_DEPTH.__getitem__, brackets)), default=0) > MAX_NESTING:
        raise too_deep(name, "JSON")
