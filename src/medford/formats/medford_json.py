"""The reference parser's JSON shape."""

import json
import re

from medford.syntax.document import Document

Entry = dict[str, str | list[str]]


def as_data(document: Document) -> dict[str, list[Entry]]:
    data: dict[str, list[Entry]] = {}
    spellings: dict[str, str] = {}
    for block in document.blocks:
        minors: dict[str, list[str]] = {}
        for statement in block.statements:
            tag = statement.tag
            if tag.key not in spellings:
                spellings[tag.key] = "Value" if tag.field == "value" else tag.field
            minors.setdefault(spellings[tag.key], []).append(statement.value)
        key = spellings.setdefault(block.tag.key, str(block.tag))
        data.setdefault(key, []).append({"value": block.value, **minors})
    return data


def json_text(data: object) -> str:
    text = json.dumps(data, ensure_ascii=False, indent=2)
    # JSON allows these raw, but a terminal would obey them.
    unsafe = "[\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]"
    return re.sub(unsafe, lambda match: f"\\u{ord(match[0]):04x}", text) + "\n"


def write(document: Document) -> str:
    return json_text(as_data(document))
