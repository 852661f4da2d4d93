import os
import shutil
from pathlib import Path

import pytest

from tests.describing.drafts import REEF, described, edit

TABLE = "site,date,count\nA,2024-05-14,3\nB,2024-05-15,4\n"
ANSWERS = {
    "@Dataset [..]": "@Dataset Counts",
    "Abstract [..]": "Abstract Colonies were counted.",
    "License [..]": "License CC0-1.0",
    "@Contributor [..]": "@Contributor A. Author",
    "Role [..]": "Role Author",
    "Email [..]": "Email author@example.org",
}
COMMANDS = [
    ("ready", str(REEF), "--format", "json"),
    ("export", str(REEF), "--to", "oai-dc"),
    ("compile", str(REEF), "-o", "reef.zip", "--force"),
    ("validate", str(REEF), "--check-files"),
    ("deposit", str(REEF), "--to", "zenodo", "--dry-run"),
]


@pytest.fixture(autouse=True)
def study(cli):
    described(cli, {"counts.csv": TABLE, "plot.R": "plot(1)\n"})
    for placeholder, answer in ANSWERS.items():
        edit(placeholder, answer)


def said(cli, command=COMMANDS[1]):
    outcome = cli(*command)
    return outcome.out + outcome.err


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_a_changed_table_is_named_until_the_folder_is_described_again(cli, command):
    assert "has changed" not in said(cli, command)
    Path("reef/counts.csv").write_text(TABLE + "C,2025-01-15,5\n")
    assert "counts.csv has changed since the folder was described" in said(cli, command)
    cli("describe", "reef")
    assert "has changed" not in said(cli, command)
    assert "@Dataset-End 2025-01-15" in REEF.read_text()


def test_ready_shows_it_to_people_too(cli):
    Path("reef/counts.csv").write_text(TABLE + "C,2025-01-15,5\n")
    assert "counts.csv has changed" in said(cli, ("ready", str(REEF), "--profile", "datacite"))


def test_a_correction_that_keeps_the_size_is_noticed(cli):
    edit("05-15", "06-15", Path("reef/counts.csv"))
    os.utime("reef/counts.csv", (1, 1))
    assert "data-changed" in said(cli)


def test_a_copy_of_the_folder_has_not_changed(cli):
    shutil.move("reef", "first")
    shutil.copytree("first", "reef", copy_function=shutil.copyfile)
    os.utime("reef/counts.csv", (1, 1))
    assert "data-changed" not in said(cli)


def test_a_file_in_a_folder_that_is_carried_whole_is_noticed(cli):
    described(cli, {"tables/more.csv": TABLE})
    REEF.write_text("@Dataset Counts\n@Data_Primary Tables\n@Data_Primary-Path tables\n")
    Path("reef/tables/more.csv").write_text(TABLE + "C,2025-01-15,5\n")
    assert "tables/more.csv has changed" in said(cli)


def test_a_script_may_change(cli):
    Path("reef/plot.R").write_text("plot(1:10)\n")
    assert "data-changed" not in said(cli)


def test_a_file_that_the_description_no_longer_names_may_change(cli):
    REEF.write_text("@Dataset Counts\n@Contributor A. Author\n")
    Path("reef/counts.csv").write_text(TABLE + "C,2025-01-15,5\n")
    assert "data-changed" not in said(cli)


def test_a_damaged_memory_stops_nothing(cli):
    Path("reef/.reef.mfd.medford-facts").write_text("{")
    assert cli(*COMMANDS[1]).status == 0
