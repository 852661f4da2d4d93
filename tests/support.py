"""Helpers that tests of every layer use."""

import ctypes
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import medford

PROJECT = Path(__file__).resolve().parent.parent
SHARED = PROJECT.parent / "shared"
EXAMPLE = PROJECT / "examples/lagoon-survey/lagoon-survey.mfd"
MEDFORD = [sys.executable, "-m", "medford"]


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def write(files, under="."):
    for name, content in files.items():
        path = Path(under, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)


def snapshot(folder="."):
    """Every file's bytes and modification time."""
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {p.relative_to(folder).as_posix(): (p.read_bytes(), p.stat().st_mtime_ns) for p in files}


def places(report):
    return [f"{each.line} {each.code}" for each in report.diagnostics]


def found(text, **options):
    return places(medford.validate(medford.loads(text), **options))


def only(text, **options):
    (diagnostic,) = medford.validate(medford.loads(text), **options).diagnostics
    return diagnostic


def data(source):
    return json.loads(
        medford.export(medford.loads(source) if isinstance(source, str | bytes) else source)
    )


def statements(document):
    return [
        (each.tag, each.value) for block in document.blocks for each in (block, *block.statements)
    ]


def run_process(*words, stdin=b"", env=None, **options):
    done = subprocess.run(
        [*MEDFORD, *map(str, words)],
        input=stdin,
        capture_output=True,
        env=os.environ | (env or {}),
        timeout=120,
        **options,
    )
    return Outcome(
        done.returncode, *(s.decode("utf-8", "replace") for s in (done.stdout, done.stderr))
    )


def obey_permissions():
    """For `preexec_fn`: takes from root its right to ignore file modes."""
    if os.geteuid() == 0:
        drop_from_bounding_set, override, read_and_search = 24, 1, 2
        for capability in (override, read_and_search):
            assert ctypes.CDLL(None).prctl(drop_from_bounding_set, capability, 0, 0, 0) == 0


def cap_memory():
    """For `preexec_fn`: 1 GB."""
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
