"""The open files, and keeping the editor's diagnostics in step with them."""

import asyncio
import os
import time
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import from_fs_path

from medford.lsp.actions import as_shown
from medford.lsp.analysis import Analysis, real_path
from medford.syntax.source import Source

_MOST_SHOWN = 1000
_MOST_FOLDERS_SEARCHED = 2000


class Session:
    def __init__(self, server: LanguageServer) -> None:
        self._server = server
        self._analyses: dict[str, Analysis] = {}
        self._published: dict[str, list[types.Diagnostic]] = {}
        self._edited: set[str] = set()
        self._timer: asyncio.TimerHandle | None = None
        self._last_check = 0.0

    def analysis(self, uri: str) -> Analysis:
        if uri in self._analyses:
            return self._analyses[uri]
        open_files = {each.uri: each for each in self._server.workspace.text_documents.values()}
        if uri not in open_files:
            return self._analyse(uri, _saved_text(real_path(uri)))
        self._analyses[uri] = self._analyse(uri, open_files[uri].source)
        return self._analyses[uri]

    def _analyse(self, uri: str, text: str) -> Analysis:
        workspace = self._server.workspace
        opened = {real_path(each.uri): each for each in workspace.text_documents.values()}
        unsaved = {path: each.source for path, each in opened.items() if path}
        uris = {path: each.uri for path, each in opened.items() if path}
        return Analysis(uri, text, workspace.position_codec.client_num_units, unsaved, uris)

    def edited(self, uri: str) -> None:
        """The file was opened, typed in or closed."""
        path = real_path(uri)
        for other, analysis in list(self._analyses.items()):
            if other == uri or path in _included_paths(analysis):
                del self._analyses[other]
        self._edited.add(uri)
        self._publish_soon()

    def disk_changed(self) -> None:
        """Any file may be a profile or an include of any other."""
        self._analyses.clear()
        self._publish_soon()

    def _publish_soon(self) -> None:
        # In a file that is slow to check, the keys that were typed meanwhile are taken together.
        if self._timer is None:
            delay = min(self._last_check, 1) if self._last_check > 0.1 else 0
            self._timer = asyncio.get_running_loop().call_later(delay, self._publish)

    def _publish(self) -> None:
        self._timer, started = None, time.monotonic()
        documents = {each.uri: each for each in self._server.workspace.text_documents.values()}
        found: dict[str, dict[object, types.Diagnostic]] = defaultdict(dict)
        for analysis in map(self.analysis, documents):
            uris = {
                file: analysis.uri_of(file)
                for file in {d.file for d in analysis.report.diagnostics}
            }
            for each in analysis.report.diagnostics:
                shown = found[uris[each.file]]
                if len(shown) < _MOST_SHOWN:
                    shown[each.line, each.column, each.code, each.message] = as_shown(
                        analysis, each
                    )
        for uri in dict.fromkeys([*self._edited, *found, *self._published]):
            diagnostics = list(found[uri].values())
            if uri in self._edited or diagnostics != self._published.get(uri, []):
                version = documents[uri].version if uri in documents else None
                self._server.text_document_publish_diagnostics(
                    types.PublishDiagnosticsParams(uri, diagnostics, version)
                )
        self._published = {uri: list(each.values()) for uri, each in found.items() if each}
        self._edited, self._last_check = set(), time.monotonic() - started

    def with_includers(self, analysis: Analysis) -> Iterator[Analysis]:
        """It, and each file of the workspace, open or not, that shares macros with it."""
        yield analysis
        shared = {os.path.realpath(source.name) for source in analysis.scope}
        open_uris = [each.uri for each in self._server.workspace.text_documents.values()]
        seen = {real_path(uri) for uri in open_uris}
        closed = (path for path in self._nearby_files(analysis) if path not in seen)
        including = (
            from_fs_path(path) for path in closed if "#include" in _saved_text(path).lower()
        )
        for other in map(self.analysis, filter(None, [*open_uris, *including])):
            if any(os.path.realpath(source.name) in shared for source in other.scope):
                yield other

    def _nearby_files(self, analysis: Analysis) -> set[str]:
        workspace = self._server.workspace
        roots = {real_path(each.uri) for each in workspace.folders.values()} | {workspace.root_path}
        return {
            os.path.realpath(os.path.join(top, name))
            for root in filter(None, [*roots, analysis.source.folder])
            for top, _, names in islice(os.walk(root), _MOST_FOLDERS_SEARCHED)
            for name in names
            if name.lower().endswith(".mfd")
        }


def _included_paths(analysis: Analysis) -> set[str]:
    return {os.path.realpath(source.name) for source in analysis.document.included}


def _saved_text(path: str | None) -> str:
    if path is None or not os.path.isfile(path) or not os.access(path, os.R_OK):
        return ""
    source = Source.from_path(Path(path))
    return "" if source.refusal else "\n".join(source.lines)
