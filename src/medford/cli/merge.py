"""Join two people's copies of a file, block by block.

Give BASE OURS THEIRS, where BASE is the version that both started from, or only OURS THEIRS.
A conflict keeps both values between marks, and makes the exit status 1.
"""

from pathlib import Path

from medford.authoring.merge import merge_texts
from medford.authoring.rewriting import encoded_like, readable, rewritable, rewrite
from medford.cli import options
from medford.cli.inputs import source_of
from medford.cli.outputs import deliver, output_path
from medford.cli.terminal import print_document, remark
from medford.diagnostics import MedfordError
from medford.diagnostics.wording import count
from medford.syntax.source import Source


def configure(parser: options.Parser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+", help="[BASE] OURS THEIRS")
    help = "Write to this file, not to standard output. With --force it may be OURS."
    options.add_output(parser, help)


def run(arguments: options.Arguments) -> int:
    if len(arguments.files) not in (2, 3):
        raise MedfordError("merge takes BASE OURS THEIRS, or OURS THEIRS if there is no base")
    *base, ours, theirs = (readable(source_of(path)) for path in arguments.files)
    merged = merge_texts(_text(base[0]) if base else None, _text(ours), _text(theirs))
    if _replaces(ours, arguments):
        rewrite(rewritable(ours), merged.text)
    elif target := output_path(arguments):
        if target.suffix.lower() == ".docx":
            raise MedfordError("the result is plain text; give -o a name that ends in .mfd")
        sources = [each.path for each in (*base, theirs) if each.path]
        deliver(encoded_like(ours, merged.text), arguments, sources)
    else:
        print_document(encoded_like(ours, merged.text))
    if merged.conflicts:
        remark(f"{count(merged.conflicts, 'conflict')} to settle: look for <<<<<<< in the result")
    return int(bool(merged.conflicts))


def _text(source: Source) -> str:
    return "\n".join(source.lines)


def _replaces(ours: Source, arguments: options.Arguments) -> bool:
    target: Path | None = arguments.output
    if ours.path is None:
        return False
    if target is None:
        # Git reads the result from its own copy of ours, and would drop theirs if we printed it.
        return ours.path.name.startswith(".merge_file_")
    return bool(arguments.force) and target.exists() and target.samefile(ours.path)
