"""Turn a file of another format into MEDFORD.

The input may be up to 256 MB. Nothing that it points to is fetched.
"""

from medford.cli import options
from medford.cli.inputs import incoming_of
from medford.cli.outputs import deliver
from medford.cli.terminal import remark
from medford.diagnostics.wording import count
from medford.formats.exporting import Folder
from medford.formats.readers import READABLE_FORMATS, read_documents
from medford.job import Job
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
    incoming = incoming_of(arguments.file)
    documents = read_documents(incoming, arguments.format)
    texts = {name: write(document) for name, document in documents.items()}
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
    if errors := sum(len(Job(each).check().errors) for each in documents.values()):
        remark(f"The result has {count(errors, 'error')} to mend; medford validate shows them")
    return 0
