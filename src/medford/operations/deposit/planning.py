"""Checks a study for a destination, and works out all that would be sent. It uses no network."""

import os
from collections.abc import Collection, Iterator
from datetime import date
from pathlib import Path

from medford.bag.names import composed
from medford.bag.payload import PayloadFile
from medford.bag.plan import in_payload
from medford.crosswalk.accounting.remarks import Remark
from medford.crosswalk.exporting import Export
from medford.diagnostics import Diagnostic, MedfordError, Problem, Report
from medford.diagnostics.wording import byte_size, cause
from medford.files.litter import is_toolkit_file
from medford.files.portable_names import system_path
from medford.operations.deposit.uploads import Upload, arrange, fit_name
from medford.operations.loading import LoadedDocument
from medford.operations.public_copy import make_public_copy
from medford.operations.public_copy.inspection import inspect_file
from medford.operations.public_copy.notices import Notice, notice_if_any
from medford.operations.public_copy.selection import Candidate, named_paths
from medford.services.deposits.dryad_metadata import dryad_body, readme
from medford.services.deposits.invenio_metadata import invenio_body
from medford.services.deposits.repository import Json
from medford.services.deposits.sites import DRYAD, INVENIO, Site
from medford.syntax.document import Document
from medford.syntax.reader import read
from medford.syntax.source import Source
from medford.syntax.writer import write

_README = "README.md"


class DepositPlan:
    """All that a deposit would send. It may be sent only if `report` has no error.

    Raises MedfordError if the description or a data file cannot be read.
    """

    def __init__(self, path: Path, site: Site, today: str = "") -> None:
        self.path, self.site = path, site
        self.today = today or date.today().isoformat()
        self.loaded = LoadedDocument(path, destination=site.destination.profile)
        self.uploads: list[Upload] = []
        # What the depositor should look at, and what the site's own fields lose or guess.
        self.notices: list[Notice] = []
        self.remarks: list[Remark] = []
        # The first day on which the files may be open, if that is still to come.
        self.embargo = ""
        self.title = self.doi = ""
        self._bag = self.loaded.plan(None)
        # The public copy leaves litter out, and names it.
        of_files = [each for each in self._bag.diagnostics if each.code != "litter"]
        self.report = self.loaded.check(more=[*of_files, *self.loaded.changed_data()])
        if self.report.valid:
            self._add_public_copy()

    def body(self, unknown_ids: Collection[str] = ()) -> Json:
        """Returns the metadata as the site takes it, and brings `remarks` up to date.

        `unknown_ids` are those that the site has said its vocabularies lack.
        """
        export = self._export()
        if self.site.destination is DRYAD:
            body = dryad_body(export, embargo=self.embargo)
        else:
            body = invenio_body(
                export,
                publisher=self.site.title,
                today=self.today,
                embargo=self.embargo,
                unknown_ids=unknown_ids,
            )
        self.remarks = export.account.remarks()
        return body

    def _export(self) -> Export:
        return Export(self._public, self.loaded.settings.vocabulary)

    def _add_public_copy(self) -> None:
        document, vocabulary = self.loaded.document, self.loaded.settings.vocabulary
        files = dict(self._data_files())
        # In this text each -Path says where its file lies in the deposit.
        source = Source(document.source.name, self._bag.unpacked_description, None)
        placed = read(source, vocabulary.spelling)
        tags = {line.tag for block in document.blocks for line in (block, *block.statements)}
        public = make_public_copy(
            document,
            [_candidate(path, file) for path, file in files.items()],
            today=self.today,
            named=named_paths(placed),
            uris={tag: vocabulary.described(tag).uri for tag in tags},
        )
        self._public: Document = public.document
        self.embargo = public.embargo if public.embargo > self.today else ""
        dataset = self._export().dataset
        self.title, self.doi = dataset.title, dataset.doi

        destination = self.site.destination
        kept = {each.path: files[each.path] for each in public.files}
        stem = self._bag.description_name[: -len(".mfd")]
        text = write(make_public_copy(placed, [], today=self.today).document)
        own = [Upload(fit_name(stem, ".mfd", destination), text=text.encode())]
        if destination is DRYAD:
            # It stays outside every zip, where Dryad looks for it.
            users = kept.pop(_README) if _README in kept and kept[_README].size else None
            own.append(Upload(_README, {_README: users} if users else {}))
        folders = [composed(in_payload(each)) for each in self._bag.payload.empty_folders]
        empty = [each for each in folders if each != "." and _may_be_public(each)]
        data = arrange(kept, empty, destination, stem=stem, reserved=[each.name for each in own])
        if destination is DRYAD and not own[1].files:
            listing = {each.name: list(each.files) if each.is_zip else [] for each in data}
            own[1].text = readme(dataset, own[0].name, listing).encode()
        self.uploads = [*own, *data]
        self.notices = [*self._own_notices(public.withheld), *public.notices]
        problems = self._file_problems(has_data=bool(kept))
        self.report = Report([*self.report.diagnostics, *public.errors, *problems])

    def _data_files(self) -> Iterator[tuple[str, PayloadFile]]:
        """The description itself and our state files never go, even if a -Path names them."""
        for file in self._bag.files:
            path = composed(in_payload(file.place))
            is_description = Path(file.source).name == self.path.name and os.path.samefile(
                file.source, self.path
            )
            if not (
                is_description or is_toolkit_file(path) or is_toolkit_file(Path(file.source).name)
            ):
                yield path, file

    def _own_notices(self, withheld: list[str]) -> Iterator[Notice]:
        yield from notice_if_any(
            "withheld-address",
            "These e-mail addresses are not sent",
            "Only those of corresponding authors and contacts are published.",
            withheld,
        )
        yield from notice_if_any(
            "zipped-file",
            f"These files go in a zip, as {self.site.title} would not take them as they are",
            "It takes no empty file and at most 100 files, and changes or refuses some names.",
            (p for each in self.uploads if each.is_zip for p in each.files if "/" not in p),
        )
        yield from notice_if_any(
            "written-readme",
            "Dryad needs a README, so one is written from the description",
            "To send your own, put it at the top of the study and name it with -Path.",
            (each.name for each in self.uploads if each.name == _README and each.text),
        )

    def _file_problems(self, *, has_data: bool) -> Iterator[Diagnostic]:
        destination, name = self.site.destination, self.loaded.document.source.name
        if not has_data:
            help = "name your data with a line such as: @Data_Primary-Path counts.csv"
            if destination is DRYAD:
                yield Problem("deposit-files", "Dryad needs a data file", help).at(name)
            else:
                message = "the deposit would hold only the description"
                yield Problem("deposit-files", message, help, "warning").at(name)
        total = sum(each.source_size for each in self.uploads)
        if total > destination.most_bytes:
            unzipped = sum(each.source_size for each in self.uploads if not each.is_zip)
            # Zips may turn out small enough, and each InvenioRDM site sets its own limit.
            is_certain = unzipped > destination.most_bytes and destination is not INVENIO
            message = (
                f"the files have {byte_size(total)}, and {destination.title} "
                f"usually takes {byte_size(destination.most_bytes)}"
            )
            help = "compress them, or keep the largest in another archive and name them as a _Ref"
            yield Problem("deposit-files", message, help, "error" if is_certain else "warning").at(
                name
            )


def _may_be_public(folder: str) -> bool:
    """An empty folder, such as one in .git, is judged as a file in it would be."""
    return bool(make_public_copy(Document(), [Candidate(f"{folder}/")], today="", named=()).files)


def _candidate(path: str, file: PayloadFile) -> Candidate:
    try:
        with open(system_path(file.source), "rb") as content:
            return Candidate(path, inspect_file(path, content))
    except OSError as error:
        raise MedfordError(f"cannot read {file.source}: {cause(error)}") from error
