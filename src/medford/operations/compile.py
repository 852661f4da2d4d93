"""Packs a document and its files as a bag.

It takes two steps, so that a caller can show the diagnostics before the long work starts.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from medford.bag.plan import BagPlan
from medford.bag.write import CompiledBag, target_of, write_bag
from medford.diagnostics import Report, refuse_errors
from medford.files.progress import Progress
from medford.operations.loading import AnyPath, LoadedDocument
from medford.syntax.document import Document
from medford.syntax.source import Source
from medford.validation.file_locator import FileLocator
from medford.validation.missing_files import left_out_of_bag

if TYPE_CHECKING:
    from medford.crosswalk.accounting.remarks import Remark


class PlannedBag(NamedTuple):
    """What a bag would hold, and the diagnostics of the document and its files."""

    loaded: LoadedDocument
    plan: BagPlan
    report: Report
    rocrate: bool
    # What the RO-Crate leaves out or guesses. `compile_bag` fills it in.
    remarks: "list[Remark]"

    @property
    def left_out(self) -> list[str]:
        """Remarks on the files that the document mentions, and that the bag will not have."""
        locator = FileLocator(self.loaded.document, self.loaded.root)
        return left_out_of_bag(locator, self.report.diagnostics)


def plan_bag(
    source: Document | Source | AnyPath,
    *,
    profiles: Sequence[AnyPath] = (),
    root: AnyPath | None = None,
    permissible: bool = False,
    checksums: Sequence[str] = ("sha512",),
    rocrate: bool = False,
) -> PlannedBag:
    """Checks a document and finds its files, and writes nothing.

    `rocrate` makes the payload an RO-Crate too, so that profile applies.
    """
    destination = "rocrate" if rocrate else ""
    loaded = LoadedDocument(source, profiles, root, permissible, destination=destination)
    plan = loaded.plan(checksums)
    report = loaded.check(more=[*plan.diagnostics, *loaded.changed_data()])
    return PlannedBag(loaded, plan, report, rocrate, [])


def compile_bag(
    planned: PlannedBag,
    output: Path | None = None,
    *,
    force: bool = False,
    dry_run: bool = False,
    progress: Progress | None = None,
) -> CompiledBag:
    """Writes the bag, or for a dry run only checks that it could be written there.

    Raises InvalidDocumentError if the report has errors, and MedfordError if it cannot be written.
    """
    loaded, plan, report, rocrate, remarks = planned
    refuse_errors(report)
    if rocrate:
        from medford.operations.exporting import add_crate

        remarks += add_crate(loaded, plan)
    target = target_of(plan, output, force=force)
    if dry_run:
        return CompiledBag(target, plan, report)
    return write_bag(plan, target, report, force=force, progress=progress)
