import os
import sys
from pathlib import Path

import click

from medford.api import validate
from medford.cli import options
from medford.cli.inputs import files_under, read_document
from medford.cli.rendering import arranged, print_diagnostics, tally
from medford.cli.terminal import print_json, remark, say
from medford.diagnostics import Diagnostic, MedfordError, Problem, Report
from medford.diagnostics.wording import count


@click.command("validate")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True)
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@click.option("--template", is_flag=True, help="Allow [..] placeholders.")
@options.report_format("sarif")
@options.mode("OTHER", "BAGIT also checks the files that a bag would carry.")
@options.root
@options.permissible
@options.reference_parser
@options.common
def command(
    paths: tuple[str, ...],
    strict: bool,
    template: bool,
    format_: str,
    mode: str,
    root: Path | None,
    permissible: bool,
    write_json: bool,
    error_mode: str,
    error_sort: str,
) -> int:
    """Check .mfd files, and say what is wrong with them.

    PATH is a file, a folder to search for .mfd files, or - for standard input.
    """
    if mode == "BCODMO":
        raise MedfordError("this release cannot check for BCO-DMO")
    found: list[Diagnostic] = []
    files = _files(paths, found)
    if write_json and len(files) > 1:
        raise click.UsageError("--write_json takes one file")
    checked = 0
    for file in files:
        try:
            document = read_document(file)
        except MedfordError as error:
            found.append(_unreadable(file, str(error)))
            continue
        report = validate(
            document,
            template=template,
            permissible=permissible,
            check_files=mode == "BAGIT",
            root=root,
        )
        found += report.diagnostics
        checked += 1
        if write_json:
            from medford.cli.debug_json import write_debug_json

            write_debug_json(document, report)
    # A file that others include is met more than once.
    report = Report(tuple(dict.fromkeys(found) if len(files) > 1 else found))
    has_failed = not report.valid or (strict and bool(found))
    shown = arranged(report.diagnostics, error_mode, error_sort)
    if format_ == "json":
        print_json(Report(tuple(shown)).as_dict() | {"valid": not has_failed})
    elif format_ == "sarif":
        from medford.cli.sarif import as_sarif

        print_json(as_sarif(shown))
    elif checked:
        print_diagnostics([each for each in shown if each.code != "unreadable"], sys.stdout)
        subject = (
            f"{document.source.name} is " if len(files) == 1 else f"{count(len(files), 'file')}: "
        )
        verdict = "not valid" if has_failed else "valid"
        if len(files) > 1:
            verdict = "not all valid" if has_failed else "all valid"
        say(f"{subject}{verdict}: {tally(report.diagnostics)}", "error" if has_failed else "good")
    return 2 if any(each.code == "unreadable" for each in found) else int(has_failed)


def _files(paths: tuple[str, ...], found: list[Diagnostic]) -> list[str]:
    files = []
    for path in paths:
        inside = list(files_under(path)) if path != "-" and os.path.isdir(path) else [path]
        if not inside:
            found.append(_unreadable(path, f"there is no .mfd file in {path}"))
        files += inside
    return list(dict.fromkeys(files))


def _unreadable(path: str, message: str) -> Diagnostic:
    remark(f"medford: {message}")
    return Problem("unreadable", message, "check its name and its permissions").at(path)
