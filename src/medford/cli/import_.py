"""Turn a file of another format into MEDFORD.

The input may be up to 256 MB. Nothing that it points to is fetched.
"""

import sys
from pathlib import Path

from medford.cli import options
from medford.cli.outputs import deliver
from medford.cli.terminal import remark
from medford.diagnostics import MedfordError
from medford.diagnostics.wording import cause, count
from medford.formats.exporting import Folder
from medford.formats.importing import Incoming
from medford.formats.readers import READABLE_FORMATS, read_documents
from medford.job import Job
from medford.syntax.limits import MAX_FILE_SIZE
from medford.syntax.source import Source
from medford.syntax.writer import write

_MOST_NOTES = 30


def configure(parser: options.Parser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="The file, the folder of an RO-Crate, or - for standard input."
    )
    help = "Its format, where that is not detected."
    parser.choice("--from", dest="format", among=READABLE_FORMATS, help=help)
    options.add_output(parser, "Write to this file, not to standard output.")


def run(arguments: options.Arguments) -> int:
    incoming = _incoming(arguments.file)
    texts = {
        name: write(document)
        for name, document in read_documents(incoming, arguments.format).items()
    }
    if "" in texts:
        deliver(texts[""], arguments, [incoming.name])
    else:
        deliver(
            Folder({name: text.encode() for name, text in texts.items()}, lambda _: False),
            arguments,
        )
    notes = list(dict.fromkeys(incoming.notes))
    for note in notes[:_MOST_NOTES]:
        remark(note)
    if notes[_MOST_NOTES:]:
        remark(f"and {count(len(notes) - _MOST_NOTES, 'more warning')}")
    if errors := sum(len(Job(Source("", text)).check().errors) for text in texts.values()):
        remark(f"The result has {count(errors, 'error')} to mend; medford validate shows them")
    return 0


def _incoming(name: str) -> Incoming:
    path = Path(name)
    if path.is_dir():
        crates = [
            each
            for each in (path / "ro-crate-metadata.json", path / "data/ro-crate-metadata.json")
            if each.is_file()
        ]
        if not crates:
            raise MedfordError(f"{name} is a folder, and not an RO-Crate; name a file")
        path = crates[0]
    try:
        with open(sys.stdin.fileno() if name == "-" else path, "rb", closefd=name != "-") as file:
            content = file.read(MAX_FILE_SIZE + 1)
    except OSError as error:
        raise MedfordError(f"cannot read {path}: {cause(error)}") from error
    if len(content) > MAX_FILE_SIZE:
        raise MedfordError(f"{path} is larger than 256 MB, the most that can be imported")
    return Incoming("<stdin>" if name == "-" else str(path), content)
