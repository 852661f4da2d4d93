import sys
from pathlib import Path

import click

from medford.api import validate
from medford.cli import options
from medford.cli.inputs import read_document
from medford.cli.rendering import print_diagnostics, refusal
from medford.cli.terminal import print_document, remark
from medford.diagnostics import MedfordError
from medford.formats import FORMATS, writer_for
from medford.storage.atomic import write_file


@click.command("export")
@click.argument("file")
@click.option("--to", required=True, type=options.choice(*FORMATS), help="The format to write.")
@click.option("-o", "--output", metavar="OUT", help="Write to this file, not to standard output.")
@options.force
@options.permissible
@options.root
@options.common
def command(
    file: str, to: str, output: str | None, force: bool, permissible: bool, root: Path | None
) -> int:
    """Write a .mfd file in another format."""
    document = read_document(file)
    report = validate(document, permissible=permissible, root=root)
    print_diagnostics(report.diagnostics, sys.stderr)
    if not report.valid:
        remark(refusal("exported", report))
        return 1
    content = writer_for(to)(document).encode()
    if output in (None, "-"):
        print_document(content)
        return 0
    target = Path(output)
    sources = [each.path for each in (document.source, *document.included) if each.path]
    if target.exists() and any(map(target.samefile, sources)):
        raise MedfordError(f"{target} is the file being exported; choose another name")
    write_file(target, content, replace=force)
    return 0
