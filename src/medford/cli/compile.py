import sys
from pathlib import Path

import click

from medford.api import validate
from medford.bag.plan import BagPlan
from medford.bag.write import target_of, write_bag
from medford.cli import options
from medford.cli.inputs import read_document
from medford.cli.rendering import arranged, print_diagnostics, refusal, tally
from medford.cli.terminal import print_json, progress_bar, remark, say
from medford.diagnostics import MedfordError, Report
from medford.diagnostics.wording import byte_size, count
from medford.vocabulary.identifiers import CHECKSUM_LENGTHS


@click.command("compile")
@click.argument("file")
@click.option(
    "-o",
    "--output",
    metavar="OUT",
    type=click.Path(readable=False, path_type=Path),
    help="A folder, or an archive that ends in .zip or .tar.gz. The default is ./NAME.zip.",
)
@click.option(
    "--checksum",
    "checksums",
    multiple=True,
    type=options.choice(*CHECKSUM_LENGTHS),
    default=["sha512"],
    help="The algorithm of the manifests, instead of sha512. Repeat it for several.",
)
@click.option("--dry-run", is_flag=True, help="List what would go where, and write nothing.")
@options.force
@options.report_format()
@options.mode("BAGIT", "BAGIT writes a bag (the default); OTHER only validates.")
@options.root
@options.permissible
@options.reference_parser
@options.common
def command(
    file: str,
    output: Path | None,
    checksums: tuple[str, ...],
    dry_run: bool,
    force: bool,
    format_: str,
    mode: str,
    root: Path | None,
    permissible: bool,
    write_json: bool,
    error_mode: str,
    error_sort: str,
) -> int:
    """Pack a .mfd file and the files that it names as a BagIt bag."""
    if mode in ("BCODMO", "RDF"):
        raise MedfordError(f"this release cannot compile to {mode}")
    if str(output) == "-":
        raise click.UsageError("a bag cannot go to standard output; give -o a name")
    document = read_document(file)
    report = validate(document, permissible=permissible, root=root)
    plan = BagPlan(document, root, checksums) if mode == "BAGIT" else None
    report = plan.added_to(report) if plan else report
    shown = Report(tuple(arranged(report.diagnostics, error_mode, error_sort)))
    if format_ == "text":
        print_diagnostics(shown.diagnostics, sys.stderr)
    if write_json and not dry_run:
        from medford.cli.debug_json import write_debug_json

        write_debug_json(document, report)
    if plan is None or not report.valid:
        if format_ == "json":
            print_json(shown.as_dict())
        elif report.valid:
            say(f"{document.source.name} is valid: {tally(report.diagnostics)}", "good")
        else:
            remark(refusal("written", report))
        return int(not report.valid)

    target = target_of(plan, output, force=force)
    if not dry_run:
        with progress_bar("Packing") as progress:
            write_bag(plan, target, report, force=force, progress=progress)
    if format_ == "json":
        print_json(shown.as_dict() | {"bag": str(target), "written": not dry_run} | _contents(plan))
    else:
        _print_outcome(plan, target, dry_run)
    return 0


def _contents(plan: BagPlan) -> dict[str, object]:
    payload = [{"path": f.place, "source": f.source, "size": f.size} for f in plan.files]
    remote = [{"path": f.item.path, "source": f.item.url, "size": f.item.size} for f in plan.remote]
    return {"payload": payload, "fetch": remote}


def _print_outcome(plan: BagPlan, target: Path, dry_run: bool) -> None:
    if dry_run:
        say(f"{plan.document.source.name} -> {plan.description_name}")
        for file in plan.files:
            say(f"{Path(file.source)} -> {file.place} ({byte_size(file.size)})")
        for remote in plan.remote:
            say(f"{remote.item.url} -> {remote.item.path} (listed in fetch.txt)")
    contents = f"{count(len(plan.files), 'file')}, {byte_size(plan.size)}"
    if plan.remote:
        contents += f", and {len(plan.remote):,} more for medford fetch to download"
    say(f"{'Would write' if dry_run else 'Wrote'} {target}: {contents}", "good")
