"""Say whether a file is a template, invalid, valid or compiled.

For a .mfd file, this also says whether its bag is out of date. Nothing is changed.
"""

import os
from pathlib import Path

from medford.bag.status import Status, bag_status, document_status
from medford.bag.stores import archive_stem, is_bag
from medford.cli import options
from medford.cli.inputs import files_under, job_for, source_of
from medford.cli.rendering import tally
from medford.cli.terminal import print_json, progress_bar, say
from medford.diagnostics import MedfordError
from medford.diagnostics.wording import count

_STYLES = {"template": "warning", "invalid": "error", "valid": "good", "compiled": "good"}
_MOST_DIFFERENCES_SHOWN = 20


def configure(parser: options.Parser) -> None:
    parser.add_argument("path", metavar="PATH", help="A .mfd file or a bag.")
    help = "The file's bag, if it is neither beside the file nor in the working folder."
    parser.add_argument("bag", metavar="BAG", nargs="?", type=Path, help=help)
    options.add_format(parser)
    options.add_root(parser)


def run(arguments: options.Arguments) -> int:
    path, bag, root = arguments.path, arguments.bag, arguments.root
    with progress_bar("Checking") as progress:
        if path != "-" and (is_bag(Path(path)) or archive_stem(path) is not None):
            status = bag_status(Path(path), progress)
        else:
            path = _only_file(path) if os.path.isdir(path) else path
            job = job_for(source_of(path), arguments)
            status = document_status(job.document, job.check(), root, bag, progress)
    if arguments.format == "json":
        print_json(_as_dict(path, status))
    else:
        _print(path, status)
    return int(status.stage == "invalid")


def _only_file(folder: str) -> str:
    files = list(files_under(folder))
    if len(files) != 1:
        raise MedfordError(
            f"{folder} is not a bag, and holds {count(len(files), '.mfd file')}; name one"
        )
    return files[0]


def _as_dict(path: str, status: Status) -> dict[str, object]:
    return {
        "path": path,
        "status": status.stage,
        "bag": status.bag and str(status.bag),
        "bag_status": status.bag_report and status.bag_report.status,
        "out_of_date": None if status.differences is None else bool(status.differences),
        "differences": [each._asdict() for each in status.differences or ()],
    }


def _print(path: str, status: Status) -> None:
    say(f"{path}: {status.stage}", _STYLES[status.stage])
    if status.report and status.stage == "template":
        say(f"  {count(len(status.report.errors), 'placeholder')} still to fill in")
    elif status.report and status.report.diagnostics:
        say(f"  {tally(status.report.diagnostics)}; see: medford validate {path}")
    if status.bag_report is None:
        if status.stage == "valid":
            say(f"  no bag of it was found; make one with: medford compile {path}")
        return
    if status.bag_report.status == "invalid":
        say(f"  the bag {status.bag} is damaged; see: medford verify {status.bag}")
    elif status.bag_report.status == "incomplete":
        say(f"  the bag is awaiting fetch; run: medford fetch {status.bag}")
    if status.differences:
        say(f"  the bag {status.bag} is out of date:")
        for each in status.differences[:_MOST_DIFFERENCES_SHOWN]:
            say(f"    {each.change}: {each.path}")
        if rest := status.differences[_MOST_DIFFERENCES_SHOWN:]:
            say(f"    and {len(rest):,} more")
    elif status.report and status.stage == "compiled":
        say(f"  the bag {status.bag} is up to date")
