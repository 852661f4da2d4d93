"""The library of templates: ours, and those in the folders that medford.toml names."""

from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from medford.diagnostics import MedfordError
from medford.syntax.source import Source

_LIBRARY = Path(__file__).with_name("library")
# The profile that each of ours is written for, if any.
_DESTINATIONS = {"cruise": "bcodmo", "dryad-deposit": "dryad-1", "software-tool": "biotools"}


class Template(NamedTuple):
    """Its title is its first line, if that is a comment."""

    name: str
    title: str
    source: Source

    @property
    def is_built_in(self) -> bool:
        return self.source.folder == _LIBRARY

    @property
    def profiles(self) -> list[str]:
        return [_DESTINATIONS[self.name]] if self.is_built_in and self.name in _DESTINATIONS else []


def library(folders: Sequence[Path]) -> dict[str, Template]:
    """By name. A lab's own takes the place of ours of the same name."""
    found = {}
    for folder in (_LIBRARY, *folders):
        if not folder.is_dir():
            raise MedfordError(f"medford.toml names {folder} for templates, but it is no folder")
        for path in sorted(folder.iterdir()):
            if path.suffix.lower() == ".mfd" and path.is_file() and not path.name.startswith("."):
                source = Source.from_path(path)
                title = source.lines[0].lstrip("# ") * source.lines[0].startswith("#")
                found[path.stem.lower()] = Template(path.stem, title.strip(), source)
    return dict(sorted(found.items()))


def search(templates: dict[str, Template], words: Sequence[str]) -> list[Template]:
    """Those that have every word in their name or opening comment; or else, anywhere."""

    def heading(template: Template) -> list[str]:
        return [template.name, *takewhile(str.strip, template.source.lines)]

    def anywhere(template: Template) -> list[str]:
        return [template.name, *template.source.lines]

    for lines_of in (heading, anywhere):
        texts = {name: _plain("\n".join(lines_of(each))) for name, each in templates.items()}
        if found := [name for name in templates if all(_plain(w) in texts[name] for w in words)]:
            return [templates[name] for name in found]
    return []


def _plain(text: str) -> str:
    """So that RNAseq finds RNA-seq."""
    return text.casefold().replace("-", "").replace(" ", "")
