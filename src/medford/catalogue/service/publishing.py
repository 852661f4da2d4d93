"""Publishing, requests to publish, and withdrawal."""

import hashlib
from collections.abc import Iterable, Iterator
from typing import Any

from sqlalchemy import delete, select, update

from medford.bag.plan import in_payload
from medford.catalogue.service import deposit, exports, index, records, shapes, tools
from medford.catalogue.service.access import locked_space, place_for, role_in, space_for
from medford.catalogue.service.addresses import scrubbed
from medford.catalogue.service.deposit import Draft, Snapshot
from medford.catalogue.service.errors import ConflictError, ForbiddenError, NotFoundError
from medford.catalogue.service.payload import CarriedFile, Shelf, StoredFile
from medford.catalogue.service.public_index import public_postings
from medford.catalogue.service.termbook import TermBook
from medford.catalogue.service.work import Catalogue, Work
from medford.catalogue.store.blobs import chunks_of, new_key
from medford.catalogue.store.tables import (
    FrozenFile,
    Item,
    Posting,
    Request,
    Space,
    User,
    Version,
    now,
)
from medford.diagnostics import InvalidDocumentError, Report
from medford.formats.dataset import datacite, oai_dc
from medford.formats.markup import xml_text


def preview(work: Work, dataset_id: str) -> shapes.Preview:
    place = place_for(work, dataset_id, "viewer", "dataset")
    return _preview(work, place.space, deposit.snapshot(TermBook(work, place.space), place))


def _preview(work: Work, space: Space, taken: Snapshot) -> shapes.Preview:
    draft = deposit.draft(work, space, taken)
    return {
        "title": taken.title,
        "identifier": draft.facts.identifier,
        "number": draft.facts.number,
        "profile": space.profile,
        "ready": draft.report.valid,
        "unchanged": _published_already(work, taken) is not None,
        "diagnostics": shapes.diagnostics(draft.report),
        "embargo": draft.embargo or None,
        "text": draft.plan.unpacked_description,
        "files": list(map(records.file_shape, _files_of(draft))),
        "left_out": list(taken.left_out),
        "withheld": draft.withheld,
    }


def _published_already(work: Work, taken: Snapshot) -> Version | None:
    last = deposit.latest(work, taken.dataset_id)
    return last if last and last.is_current and last.fingerprint == taken.fingerprint else None


def _ready_draft(work: Work, space: Space, taken: Snapshot) -> Draft:
    draft = deposit.draft(work, space, taken)
    if not draft.report.valid:
        raise InvalidDocumentError(Report(draft.report.errors))
    return draft


def publish(catalogue: Catalogue, user: User | None, dataset_id: str) -> shapes.Outcome:
    """An admin's call publishes. An editor's files a request."""
    with catalogue.reading(user) as work:
        place = place_for(work, dataset_id, "editor", "dataset")
        taken = deposit.snapshot(TermBook(work, place.space), place)
        if version := _published_already(work, taken):
            return _outcome("unchanged", version)
        draft = _ready_draft(work, place.space, taken)
    frozen = _Frozen(catalogue, taken, draft) if place.role == "admin" else None
    try:
        with catalogue.writing(user) as work:
            again = place_for(work, dataset_id, "admin" if frozen else "editor", "dataset")
            if again.dataset.revision != place.dataset.revision:
                raise ConflictError("the dataset was changed meanwhile; look again, then publish")
            if frozen:
                return _outcome("published", frozen.commit(work, again.space))
            return _file_request(work, again.space, taken)
    finally:
        catalogue.discard([frozen.version.blob] if frozen else [])


def _outcome(state: str, version: Version) -> shapes.Outcome:
    return {
        "state": state,
        "id": version.id,
        "identifier": version.identifier,
        "number": version.number,
        "url": f"/records/{version.id}",
    }


class _Frozen:
    """A version whose bag is verified and stored. Until `commit`, nobody can see any of it."""

    def __init__(self, catalogue: Catalogue, taken: Snapshot, draft: Draft) -> None:
        identifier = deposit.version_id(taken.dataset_id, draft.facts.number)
        self._files = list(_files_of(draft))
        text = draft.plan.unpacked_description
        contents = exports.Contents(text, taken.contents.uris, Shelf(self._files))
        described = records.described(contents)
        self.version = version = Version(
            id=identifier,
            dataset_id=taken.dataset_id,
            number=draft.facts.number,
            identifier=draft.facts.identifier,
            doi=described.doi.lower(),
            title=described.title,
            authors=[agent.name for agent in described.creators],
            depositor=taken.depositor,
            embargo=draft.embargo,
            fingerprint=taken.fingerprint,
            text=text,
            uris=dict(taken.contents.uris),
            oai_dc=xml_text(oai_dc.record(described), indent=False),
            datacite=datacite.attributes(described),
            blob=new_key(),
        )
        with catalogue.scratch_folder() as folder:
            bag, digest = folder / f"{identifier}.zip", hashlib.sha512()
            exports.write_verified_bag(draft.plan, bag)
            for chunk in chunks_of(bag):
                digest.update(chunk)
            version.size, version.sha512 = bag.stat().st_size, digest.hexdigest()
            catalogue.blobs.put(version.blob, bag)

    def commit(self, work: Work, space: Space) -> Version:
        version = self.version
        version.space_id, version.published = space.id, now()
        version.datestamp = version.published
        work.add(version)
        _hold(work, version.id, self._files)
        for request in _pending(work, version.dataset_id):
            _close(work, request, "superseded")
        _show_current(work, version.dataset_id)
        _record(work, version, "published")
        return version


def _files_of(draft: Draft) -> Iterator[StoredFile]:
    for file in draft.plan.files:
        assert isinstance(file, CarriedFile)
        yield file.stored._replace(path=in_payload(file.place))


def _hold(work: Work, owner_id: str, files: Iterable[StoredFile]) -> None:
    work.insert(FrozenFile, [file._asdict() | {"owner_id": owner_id} for file in files])


def _show_current(work: Work, dataset_id: str) -> None:
    """Searches, lists and tool cards show the newest version that is not withdrawn."""
    own = select(Version).filter_by(dataset_id=dataset_id, withdrawn_because=None)
    current = work.first(own.order_by(Version.number.desc()))
    work.session.execute(update(Version).filter_by(dataset_id=dataset_id).values(is_current=False))
    work.session.execute(delete(Posting).filter_by(item_id=dataset_id, is_public=True))
    tools.retire(work, dataset_id)
    if current:
        current.is_current = True
        index.add(work, public_postings(work, current))


def _record(work: Work, subject: Version | Request, action: str, value: Any = None) -> None:
    work.record(
        "version" if isinstance(subject, Version) else "request",
        action,
        space_id=subject.space_id,
        dataset_id=subject.dataset_id,
        item_id=subject.dataset_id,
        subject_id=subject.id,
        label=subject.identifier if isinstance(subject, Version) else subject.title,
        value=value,
    )


def _pending(work: Work, dataset_id: str) -> list[Request]:
    return work.all(select(Request).filter_by(dataset_id=dataset_id, state="pending"))


def _file_request(work: Work, space: Space, taken: Snapshot) -> shapes.Outcome:
    for earlier in _pending(work, taken.dataset_id):
        _close(work, earlier, "superseded")
    text, uris, shelf = taken.contents
    request = Request(dataset_id=taken.dataset_id, space_id=space.id, user=taken.depositor)
    request.title, request.text, request.uris = taken.title, text, dict(uris)
    _hold(work, work.add(request).id, shelf.by_path.values())
    _record(work, request, "added")
    url = f"/requests/{request.id}"
    return {"state": "requested", "id": request.id, "identifier": None, "number": None, "url": url}


def _close(work: Work, request: Request, state: str, comment: str = "") -> None:
    request.state, request.comment, request.text = state, comment, ""
    work.released += work.all(select(FrozenFile.blob).filter_by(owner_id=request.id))
    work.session.execute(delete(FrozenFile).filter_by(owner_id=request.id))
    _record(work, request, state, comment or None)


def request_shape(request: Request) -> shapes.Request:
    return {
        "id": request.id,
        "dataset": request.dataset_id,
        "space": request.space_id,
        "title": request.title,
        "user": request.user,
        "at": request.at,
        "state": request.state,
        "comment": request.comment,
    }


def _request_for(work: Work, request_id: str, *, to_answer: bool) -> tuple[Request, Space]:
    """A request belongs to the space where it was made, wherever its dataset is now."""
    request = work.session.get(Request, request_id)
    if request is None:
        raise NotFoundError("request")
    if not (to_answer or role_in(work, request.space_id)):
        # Whoever asked may have the dataset through another of its spaces.
        place_for(work, request.dataset_id, "viewer")
        return request, work.session.get_one(Space, request.space_id)
    space = space_for(work, request.space_id, "admin" if to_answer else "viewer")
    if work.is_writing:
        _lock_dataset(work, request.dataset_id)
        work.session.refresh(request)
    if to_answer and request.state != "pending":
        raise ConflictError(f"this request has been {request.state} already")
    return request, space


def _lock_dataset(work: Work, dataset_id: str) -> None:
    locked_space(work, work.session.get_one(Item, dataset_id).space_id or "")


def _snapshot_of(work: Work, request: Request) -> Snapshot:
    files = records.frozen_files(work, request.id)
    contents = exports.Contents(request.text, request.uris, Shelf(files))
    return Snapshot(request.dataset_id, request.title, request.user, contents)


def request_view(work: Work, request_id: str) -> shapes.RequestView:
    request, space = _request_for(work, request_id, to_answer=False)
    is_pending = request.state == "pending"
    return {
        **request_shape(request),
        "role": role_in(work, space.id) or "",
        "preview": _preview(work, space, _snapshot_of(work, request)) if is_pending else None,
    }


def approve(catalogue: Catalogue, user: User | None, request_id: str) -> shapes.Outcome:
    """Publishes the dataset as it was when the request was made."""
    with catalogue.reading(user) as work:
        request, space = _request_for(work, request_id, to_answer=True)
        taken = _snapshot_of(work, request)
        draft = _ready_draft(work, space, taken)
    frozen = _Frozen(catalogue, taken, draft)
    try:
        with catalogue.writing(user) as work:
            request, space = _request_for(work, request_id, to_answer=True)
            _close(work, request, "approved")
            return _outcome("published", frozen.commit(work, space))
    finally:
        catalogue.discard([frozen.version.blob])


def send_back(work: Work, request_id: str, comment: str) -> shapes.Request:
    request, _ = _request_for(work, request_id, to_answer=True)
    _close(work, request, "returned", comment)
    return request_shape(request)


def withdraw(work: Work, record_id: str, reason: str) -> shapes.Outcome:
    version = records.version_for(work, record_id)
    if role_in(work, version.space_id) != "admin":
        raise ForbiddenError("only an admin of the space that published it may withdraw it")
    _lock_dataset(work, version.dataset_id)
    work.session.refresh(version)
    if version.withdrawn_because is not None:
        raise ConflictError("this version has been withdrawn already")
    version.withdrawn_because, version.datestamp = scrubbed(reason), now()
    _show_current(work, version.dataset_id)
    _record(work, version, "withdrawn", reason)
    return _outcome("withdrawn", version)
