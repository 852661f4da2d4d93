"""Starting, killing, backing up, restoring and auditing."""

import json
import os
import re
import secrets
import sqlite3
import subprocess
from contextlib import closing

import boto3
import httpx
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import select

from medford.catalogue.service.maintenance.fixity import held_blobs
from medford.catalogue.service.maintenance.opening import open_catalogue
from medford.catalogue.service.refusals import without_scratch_paths
from medford.catalogue.store.tables import Base, Instance
from tests.catalogue import dying
from tests.catalogue.people import Lab, Person, id_of, unique, with_root
from tests.catalogue.stacks import MEDFORD, wait_until
from tests.catalogue.test_publishing import TABLE, TOOL, with_a_file
from tests.catalogue.test_safety import log_in

both_stacks = pytest.mark.parametrize("kind", ["sqlite", "postgresql"])


def started(stack):
    with_root(stack)
    return Lab(stack.start())


def test_the_migrations_give_the_tables_that_the_code_expects(stack, opened):
    with opened(stack) as catalogue, catalogue.reading() as transaction:
        is_ours = {"include_name": lambda name, *_: not (name or "").startswith("posting_")}
        assert (
            compare_metadata(
                MigrationContext.configure(transaction.session.connection(), opts=is_ours),
                Base.metadata,
            )
            == []
        )


def test_a_mistyped_folder_does_not_become_a_catalogue_in_silence(cli):
    command = ("admin", "settings", "name=Ours", "--data", "typo")
    assert "Made a new, empty catalogue in typo" in cli(*command).err
    assert cli(*command).err == ""


def test_what_cannot_be_opened_is_explained(cli, folder):
    assert "--data" in cli("serve").err
    assert "there is no catalogue" in cli("admin", "audit", "--data", "typo").err
    assert "postgresql://" in cli("serve", "--data", "a", "--database", "mysql://x").err
    assert cli("admin", "settings", "--data", "a").status == 0
    assert "another database" in cli("admin", "settings", "--data", "b", "--storage", "a/files").err
    with closing(sqlite3.connect("a/catalogue.sqlite")) as database, database:
        database.execute("UPDATE alembic_version SET version_num = '9999'")
    assert "newer medford" in cli("admin", "audit", "--data", "a").err
    folder.joinpath("b/catalogue.sqlite").write_bytes(b"not a database" * 100)
    assert "not a database" in cli("admin", "audit", "--data", "b").err


def test_add_user_asks_for_a_password_in_a_terminal(running):
    stack, name, (ours, theirs) = running("sqlite"), unique(), os.openpty()
    terminal = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    process = subprocess.Popen(
        [*MEDFORD, "admin", "add-user", name],
        env=stack.environment,
        start_new_session=True,
        **terminal,
    )
    for prompt in (b"Password", b"Once more"):
        shown = b""
        while prompt not in shown:
            shown += os.read(ours, 1000)
        os.write(ours, b"typed in here\n")
    assert process.wait(60) == 0
    with httpx.Client(base_url=stack.url) as client:
        assert log_in(client, name, "typed in here").status_code == 303
    assert "already" in stack.admin("add-user", name).stderr
    assert (
        Person(stack, name, stack.admin("add-token", name).stdout.split()[-1]).get("/api/account")[
            "name"
        ]
        == name
    )


def test_the_settings_of_the_instance(new_stack):
    stack = new_stack("sqlite")
    lab = started(stack)
    assert "noSetHierarchy" in lab.stranger.get("/oai?verb=ListSets").text
    assert stack.admin("settings", "base_url=reef").returncode == 2
    changes = (
        "identifier_prefix=ark:/99999/",
        "publisher=Reef Press",
        "base_url=https://example.org/",
        "admin_email=desk@example.org",
        "extracted_name=Managed",
    )
    assert stack.admin("settings", *changes).returncode == 0
    dataset = lab.dataset()
    url = lab.admin.publish(dataset)
    assert lab.stranger.get(dataset)["citation"].endswith(f"Reef Press. https://example.org{url}")
    lab.stranger.get(f"/id/ark:/99999/{id_of(url)}", 303)
    assert "desk@example.org" in lab.stranger.get("/oai?verb=Identify").text
    assert "Managed" in lab.admin.get(dataset.removeprefix("/api")).text
    assert lab.stranger.get("/health") == {"status": "ok"}
    stack.folder.joinpath("data/files").rename(stack.folder / "unmounted")
    lab.stranger.get("/health", 503)


@both_stacks
def test_a_server_killed_in_an_upload_keeps_what_it_acknowledged_and_no_half_file(new_stack, kind):
    stack = new_stack(kind)
    lab = started(stack)
    dataset = with_a_file(lab)
    acknowledged = []

    def half_a_file():
        yield bytes(2**20)
        # The server cannot get past this point, as the rest of the body is held back.
        wait_until(lambda: list(stack.folder.glob("**/medford-*/upload")))
        acknowledged.extend(lab.admin.submit(dataset, "http://example.org/n", "kept")["entries"])
        stack.stop()
        yield bytes(2**20)

    with pytest.raises(httpx.TransportError):
        lab.admin.put(f"{dataset}/files/big", content=half_a_file())
    stack.start()
    assert acknowledged[0] in lab.admin.entries(dataset)
    assert [each["path"] for each in lab.admin.get(f"{dataset}/files")["files"]] == ["counts.csv"]


STEPS_OF_PUBLISHING = (
    # The bag is written, and not yet stored.
    "medford.catalogue.service.publishing.versions:sha512_of",
    # The bag is stored and every row is written, and nothing is committed.
    "medford.catalogue.service.publishing.versions:record_event",
)


@both_stacks
def test_a_server_that_dies_while_publishing_shows_nothing_half_done(new_stack, kind):
    stack = new_stack(kind)
    lab = started(stack)
    dataset = with_a_file(lab)
    for step in STEPS_OF_PUBLISHING:
        stack.stop()
        stack.start(dies_at=step)
        with pytest.raises(httpx.TransportError):
            lab.admin.publish(dataset)
        assert stack.servers[0].process.wait(60) == dying.STATUS
    stack.start()
    assert lab.stranger.get("/api/records")["total"] == 0
    assert lab.admin.get(dataset)["deposit"]["versions"] == []
    assert "noRecordsMatch" in lab.stranger.get("/oai?verb=ListRecords&metadataPrefix=oai_dc").text
    url = lab.admin.publish(dataset)
    stack.stop()
    stack.start()
    assert url.endswith(".v1")
    assert lab.stranger.get(f"{url}/files/counts.csv").content == TABLE
    assert stack.admin("audit").returncode == 0


def everything(catalogue):
    """Every row and every stored file, but for the id of the instance, which is its own."""
    rows = {}
    with catalogue.reading() as transaction:
        for table in Base.metadata.sorted_tables:
            columns = [each for each in table.columns if each is not Instance.__table__.c.id]
            rows[table.name] = sorted(map(repr, transaction.session.execute(select(*columns))))
        keys = [blob.key for blob in held_blobs(transaction)]
    del rows["previews"]  # a backup leaves them out, as they can be made again
    return rows, {key: b"".join(catalogue.blobs.read(key)) for key in keys}


@pytest.mark.parametrize(("old", "new"), [("sqlite", "postgresql"), ("postgresql", "sqlite")])
def test_a_restored_backup_equals_its_source(new_stack, opened, folder, old, new):
    source, target = new_stack(old), new_stack(new)
    lab = started(source)
    source.admin("settings", "name=Reef data")
    dataset = with_a_file(lab)
    (entry,) = lab.admin.submit(dataset, "http://example.org/n", 10**30)["entries"]
    lab.admin.put(f"/api/entries/{entry['id']}", {"value": {"é": [1.5]}})
    url = lab.admin.publish(dataset)
    lab.admin.publish(lab.dataset(TOOL))
    lab.editor.post(f"{with_a_file(lab)}/publish", expect=202)
    # A job that ran after the backup would change the source.
    wait_until(lambda: all(job["finished"] for job in source.root.get("/api/jobs")["jobs"]))
    history = lab.admin.get(f"{dataset}/history")

    assert source.admin("backup", "-o", "backup").returncode == 0
    assert "--force" in source.admin("backup", "-o", "backup").stderr
    assert "in use" in source.admin("restore", "backup").stderr
    assert target.admin("restore", "backup").returncode == 0
    with opened(source) as one, opened(target) as other:
        assert everything(one) == everything(other)
    again = Person(target.start(), token=lab.admin.token)
    assert (again.get(f"{dataset}/history"), again.get(f"{url}/files/counts.csv").content) == (
        history,
        TABLE,
    )
    again.put(f"/api/entries/{entry['id']}", {"value": "stale"}, 409)
    again.submit(dataset, "http://example.org/n", "after")
    assert again.found(q="after reef") == {id_of(dataset)}


@both_stacks
def test_the_audit_names_each_damaged_file(new_stack, opened, folder, kind):
    stack = new_stack(kind)
    lab = started(stack)
    dataset = with_a_file(lab)
    url = lab.admin.publish(dataset)
    lab.admin.delete(lab.admin.upload(dataset, "deleted", b"x"))
    lab.admin.upload(dataset, "lost.txt", b"x")
    assert stack.admin("audit").stdout == "3 stored files checked, none damaged\n"
    with opened(stack) as catalogue, catalogue.reading() as transaction:
        keys = {blob.uses[0][1]: blob.key for blob in held_blobs(transaction)}
        assert len(list(catalogue.blobs.listing())) == 4  # with the marker, and no leftover
        folder.joinpath("flipped").write_bytes(TABLE.lower())
        catalogue.blobs.put(keys["counts.csv"], folder / "flipped")
        catalogue.blobs.delete(keys["lost.txt"])
    done = stack.admin("audit", "--format", "json")
    assert (
        done.returncode,
        {(d["holder"], d["path"], d["fault"]) for d in json.loads(done.stdout)["damaged"]},
    ) == (
        1,
        {
            (id_of(dataset), "counts.csv", "has changed"),
            (id_of(url), "counts.csv", "has changed"),
            (id_of(dataset), "lost.txt", "is missing"),
        },
    )
    assert "is damaged" in lab.stranger.get(f"{url}/files/counts.csv", 503)["detail"]
    assert "counts.csv" in lab.admin.post(f"{dataset}/publish", expect=503)["detail"]
    assert stack.admin("backup", "-o", "backup").returncode == 1


def test_tidying_takes_only_old_files_that_nothing_holds(new_stack):
    stack = new_stack("sqlite")
    with_a_file(started(stack))
    store = stack.folder / "data/files"
    store.joinpath("ff").mkdir(exist_ok=True)
    old, young = (store / "ff" / ("ff" + letter * 30) for letter in "ab")
    old.touch()
    for path in store.glob("*/*"):
        os.utime(path, (0, 0))
    young.touch()
    assert stack.admin("audit", "--tidy").returncode == 0
    assert (old.exists(), young.exists(), stack.admin("audit").returncode) == (False, True, 0)


def test_make_serve_has_the_examples(new_stack, opened):
    from scripts.example_catalogue import fill

    stack = new_stack("sqlite")
    with opened(stack) as catalogue:
        fill(catalogue, "demo")
    stranger = Person(stack.start())
    assert (stranger.get("/api/records")["total"], stranger.get("/api/tools/ReefCover")["id"]) == (
        2,
        "reefcover",
    )


@both_stacks
def test_an_error_page_names_no_host_bucket_or_folder(new_stack, opened, kind):
    stack = new_stack(kind)
    if kind == "postgresql":
        # A bucket of its own, so that the test can take it away.
        bucket = f"{stack.environment['AWS_ENDPOINT_URL']}/hush{secrets.token_hex(4)}"
        httpx.put(bucket).raise_for_status()
        stack.environment["MEDFORD_STORAGE"] = f"s3://{id_of(bucket)}"
    lab = started(stack)
    dataset = with_a_file(lab)
    url = lab.admin.publish(dataset)
    if kind == "postgresql":
        with opened(stack) as catalogue:
            for key, _ in list(catalogue.blobs.listing()):
                catalogue.blobs.delete(key)
        boto3.Session().client("s3").delete_bucket(Bucket=id_of(bucket))
    else:
        stack.folder.joinpath("data/files").rename(stack.folder / "unmounted")
        stack.folder.joinpath("data/files").touch()
    answers = [
        lab.stranger.send("GET", path, {"Accept": "text/html"})
        for path in ("/health", f"{url}/files/counts.csv", f"{url}?format=bag")
    ]
    answers.append(lab.admin.send("PUT", f"{dataset}/files/a", content=b"a"))
    for answer in answers:
        assert answer.status_code == 503 and "log says more" in answer.text
        assert not re.search(
            rf"hush|bucket|directory|127\.0|{stack.folder.name}", answer.text, re.I
        )
    assert re.search("(?i)bucket|directory", stack.servers[0].log.read_text())


def test_a_refusal_names_no_temporary_folder(tmp_path):
    with closing(open_catalogue(tmp_path)) as catalogue, catalogue.scratch_folder() as folder:
        said = {
            "detail": f"{folder / 'a.csv'} is wrong",
            "diagnostics": [{"file": str(folder / "b"), "line": 1}],
        }
        assert without_scratch_paths(said, catalogue) == {
            "detail": "a.csv is wrong",
            "diagnostics": [{"file": "b", "line": 1}],
        }
