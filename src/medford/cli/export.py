"""Write a .mfd file in another format."""

import sys

from medford.api import validate
from medford.cli import options
from medford.cli.inputs import read_document
from medford.cli.rendering import print_diagnostics, refusal
from medford.cli.terminal import print_document, remark
from medford.diagnostics import MedfordError
from medford.formats import FORMATS, writer_for
from medford.storage.atomic import write_file


def configure(parser: options.Parser) -> None:
    options.add_file(parser)
    parser.choice("--to", among=list(FORMATS), required=True, help="The format to write.")
    options.add_output(parser, "Write to this file, not to standard output.")
    options.add_permissible(parser)
    options.add_root(parser)


def run(arguments: options.Arguments) -> int:
    document = read_document(arguments.file)
    report = validate(document, permissible=arguments.permissible, root=arguments.root)
    print_diagnostics(report.diagnostics, sys.stderr)
    if not report.valid:
        remark(refusal("exported", report))
        return 1
    content, target = writer_for(arguments.to)(document).encode(), arguments.output
    if target is None or str(target) == "-":
        print_document(content)
        return 0
    sources = [each.path for each in (document.source, *document.included) if each.path]
    if target.exists() and any(map(target.samefile, sources)):
        raise MedfordError(f"{target} is the file being exported; choose another name")
    write_file(target, content, replace=arguments.force)
    return 0
