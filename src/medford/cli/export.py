"""Write a .mfd file in another format."""

import sys

from medford.cli import options
from medford.cli.inputs import job_for, source_of
from medford.cli.outputs import deliver
from medford.cli.rendering import print_diagnostics, refusal
from medford.cli.terminal import remark
from medford.formats import FORMATS, writer_for


def configure(parser: options.Parser) -> None:
    options.add_file(parser)
    parser.choice("--to", among=list(FORMATS), required=True, help="The format to write.")
    options.add_output(parser, "Write to this file, not to standard output.")
    options.add_profiles(parser)
    options.add_permissible(parser)
    options.add_root(parser)


def run(arguments: options.Arguments) -> int:
    job = job_for(source_of(arguments.file), arguments)
    document, report = job.document, job.check()
    print_diagnostics(report.diagnostics, sys.stderr)
    if not report.valid:
        remark(refusal("exported", report))
        return 1
    sources = [each.path for each in (document.source, *document.included)]
    deliver(writer_for(arguments.to)(document).encode(), arguments, sources)
    return 0
