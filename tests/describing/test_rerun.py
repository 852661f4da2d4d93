"""A rerun follows the folder, and keeps every edit."""

import os
from pathlib import Path

import pytest

from tests.describing.drafts import (
    REEF,
    blocks,
    column,
    described,
    edit,
    lines,
    names,
    payload,
    span,
)

MEMORY = Path("reef/.reef.mfd.medford-facts")
COUNTS = "date,depth,n\n2023-06-01,2,1\n2023-06-09,3,5\n"
RUNS = {f"runs/run_{number}.csv": f"volume,signal\n1,{number + 10}\n" for number in range(12)}


def rerun(cli, *options):
    return cli("describe", "reef", "--format", "json", *options).json


def test_a_changed_table_widens_all_that_was_derived(cli):
    described(cli, {"a.csv": COUNTS})
    assert described(cli, {"a.csv": COUNTS + "2022-11-20,9,NA\n"}) == "changed: a.csv\n"
    after = REEF.read_text()
    assert span("depth", "a.csv") == ("2", "9")
    cli("describe", "reef", "--force")
    assert sorted(after.splitlines()) == sorted(REEF.read_text().splitlines())


def test_a_line_that_was_changed_or_deleted_stays_so(cli):
    described(cli, {"a.csv": COUNTS})
    edit("@Dataset-Start 2023-06-01", "@Dataset-Start 2023-06-05")
    edit("@Parameter-Maximum 3\n", "")
    edit("@Parameter-Maximum 5\n", "@Parameter-Maximum 5  # a big day\n")
    said = described(cli, {"a.csv": COUNTS + "2022-11-20,9,8\n"})
    assert "was left at 2023-06-05; from the files it would be 2022-11-20" in said
    assert lines("Dataset")["Start"] == "2023-06-05"
    assert span("depth", "a.csv") == ("2", None)
    assert "@Parameter-Maximum 8  # a big day\n" in REEF.read_text()


def test_columns_come_and_go_but_no_words_are_lost(cli):
    described(cli, {"a.csv": "depth,n,gone,unwanted\n2,1,1,1\n"})
    edit("@Parameter n\n", "@Parameter n\n@Parameter-Description Fish seen\n")
    REEF.write_text(REEF.read_text().partition("@Parameter unwanted")[0])
    assert '"gone" of a.csv has gone' in described(cli, {"a.csv": "depth,mass,unwanted\n2,1,1\n"})
    assert names("Parameter") == ["depth", "mass"]
    assert "# @Parameter-Description Fish seen" in REEF.read_text()


def test_a_renamed_file_keeps_what_was_written_about_it(cli):
    described(cli, {"a.csv": COUNTS, "b.txt": "Calm."})
    edit("-Path a.csv\n", "-Path a.csv\n@Data_Primary-Note Checked\n")
    os.renames("reef/a.csv", "reef/data/x # 1.csv")
    report = rerun(cli)
    assert (report["renamed"], report["added"], report["vanished"]) == (
        {"a.csv": "data/x # 1.csv"},
        [],
        [],
    )
    assert lines("Data", "data/x # 1.csv")["Note"] == "Checked"
    assert "a.csv" not in REEF.read_text()
    assert payload() == {"data/x # 1.csv", "b.txt"}


def test_a_file_that_vanished_is_known_when_it_comes_back_elsewhere(cli):
    described(cli, {"a.csv": COUNTS, "b.txt": "Calm."})
    before = REEF.read_text()
    os.rename("reef/a.csv", "away.csv")
    assert rerun(cli)["vanished"] == ["a.csv"] and REEF.read_text() == before
    os.rename("away.csv", "reef/c.csv")
    assert rerun(cli)["renamed"] == {"a.csv": "c.csv"}


def test_once_a_vanished_files_block_is_deleted_its_columns_and_dates_go(cli):
    described(cli, {"a.csv": COUNTS, "z.csv": "day,fish\n2021-02-03,1\n"})
    os.remove("reef/z.csv")
    text = REEF.read_text()
    REEF.write_text(
        text[: text.index("@Data_Primary z.csv")] + text[text.index("@Parameter date") :]
    )
    assert rerun(cli)["vanished"] == []
    assert (names("Parameter"), lines("Dataset")["Start"]) == (["date", "depth", "n"], "2023-06-01")


def test_a_renamed_folder_takes_its_group_and_columns_along(cli):
    described(cli, RUNS)
    os.renames("reef/runs", "reef/raw/titrations")
    said = "renamed: runs/run_0.csv -> raw/titrations/run_0.csv, and 11 more beside it\n"
    assert described(cli, {}) == said
    assert lines("Data", "raw/titrations")["Count"] == "12"
    assert column("signal", "raw/titrations/run_1.csv")["File"] == "raw/titrations"
    assert len(payload()) == 12


def test_a_folder_that_gains_another_kind_of_table_is_named_more_exactly(cli):
    described(cli, RUNS)
    described(
        cli, {"runs/run_12.csv": "volume,signal\n1,99\n", "runs/people.csv": "who,age\nA,3\n"}
    )
    assert blocks("Parameter", "signal")[0].values("File") == ["runs/run_*.csv"]
    assert span("signal", "runs/run_12.csv") == ("10", "99")
    assert (lines("Data")["Count"], column("who", "runs/people.csv")["Type"]) == ("14", "text")


def test_a_new_table_of_another_quantity_gets_its_own_block(cli):
    described(cli, {"tank_pH.csv": "n,TankA\n1,7.6\n2,8\n"})
    described(cli, {"tank_light.csv": "n,TankA\n1,0\n2,21500\n"})
    assert span("TankA", "tank_pH.csv") == ("7.6", "8")
    assert span("TankA", "tank_light.csv") == ("0", "21500")


def test_two_files_with_one_content_are_not_guessed_at(cli):
    described(cli, {"a.txt": "Same.", "b.txt": "Same.", "keep.txt": "Other."})
    os.remove("reef/a.txt")
    os.remove("reef/b.txt")
    Path("reef/c.txt").write_text("Same.")
    os.utime("reef/c.txt", (1, 1))
    report = rerun(cli)
    assert (report["renamed"], report["vanished"]) == ({}, ["a.txt", "b.txt"])


def test_a_file_whose_block_was_deleted_stays_out_until_that_is_undone(cli):
    described(cli, {"a.csv": COUNTS, "private.txt": "Calm."})
    REEF.write_text(REEF.read_text().partition("@Data_Primary private.txt")[0])
    assert "private.txt was deleted" in described(cli, {})
    assert payload() == {"a.csv"} and described(cli, {}) == ""
    edit("@Bag_Exclude /private.txt", "")
    assert rerun(cli)["added"] == ["private.txt"]


def test_a_new_pattern_takes_blocks_columns_and_dates_away(cli):
    described(cli, {"a.csv": COUNTS, "old/b.csv": "day,fish\n2021-02-03,1\n"} | RUNS)
    rerun(cli, "--exclude", "old", "--exclude", "run_11.csv")
    assert "old/" not in REEF.read_text()
    assert (lines("Dataset")["Start"], lines("Data", "runs")["Count"]) == ("2023-06-01", "11")
    assert span("signal", "runs/run_1.csv") == ("10", "20")
    assert payload() == {"a.csv", *RUNS} - {"runs/run_11.csv"}


def test_words_that_come_later_fill_only_what_is_open(cli):
    described(cli, {"a.csv": COUNTS})
    edit("@Dataset [..]", "@Dataset My title")
    files = {
        "README.md": "# Other title\n\nWe counted fish on six reefs.\n",
        "dictionary.csv": "variable,description,units\ndepth,Depth of the tape,m\n",
        "a.R": "library(vegan)",
    }
    described(cli, files)
    assert lines("Dataset", "My title")["Abstract"] == "We counted fish on six reefs."
    assert (column("depth", "a.csv")["Units"], names("Software")) == ("m", ["vegan"])
    REEF.write_text(REEF.read_text().partition("@Software_Ref")[0])
    described(cli, {})
    assert names("Software") == []


@pytest.mark.parametrize("content", [None, "", '{"layout": 1, "files": [1]}'])
def test_without_its_memory_a_rerun_reports_what_it_cannot_be_sure_of(cli, content):
    described(cli, {"a.csv": COUNTS, "b.txt": "Calm."})
    MEMORY.unlink()
    if content is not None:
        MEMORY.write_text(content)
    os.rename("reef/b.txt", "reef/c.txt")
    said = described(cli, {"a.csv": "date,depth,mass\n2023-06-01,2,1\n2023-06-09,9,5\n"})
    assert 'of "depth" was left at 3; from the files it would be 9' in said
    assert 'no longer has the column "n"' in said and "b.txt may have been renamed to c.txt" in said
    assert names("Parameter") == ["date", "depth", "n", "mass"]


def test_an_earlier_description_of_a_folder_loses_nothing_from_its_bag(cli):
    text = "@Dataset Reef\n@Data_Primary raw\n@Data_Primary-Path raw\n"
    files = {"raw/a.txt": "x", "raw/.config": "x"} | RUNS
    assert "takes raw/.config into the bag" in described(cli, files | {"reef.mfd": text})
    assert payload() == set(files)


def test_ready_and_validate_do_not_hide_a_file_that_is_gone(cli):
    described(cli, {"a.csv": COUNTS})
    os.remove("reef/a.csv")
    assert "a.csv" in cli("ready", REEF, "--profile", "rocrate").out
    assert "-m BAGIT" in cli("validate", REEF, "--template").out


def test_a_better_media_type_for_a_group_loses_no_file(cli):
    traces = {f"traces/{number}.ab1": f"trace {number}" for number in range(12)}
    described(cli, traces | {"a.csv": COUNTS})
    edit("application/octet-stream", "application/x-abif")
    assert described(cli, {"traces/12.ab1": "new"}) == ""
    assert [lines("Data", "traces")[minor] for minor in ("Format", "Count")] == [
        "application/x-abif",
        "13",
    ]
    assert len(payload()) == 14


def test_a_renamed_column_names_the_lines_that_no_longer_count(cli):
    described(cli, {"a.csv": "site,count\nA,1\n"})
    edit("@Parameter count\n", "@Parameter count\n@Parameter-Term individualCount\n")
    said = described(cli, {"a.csv": "site,n_fish\nA,1\n"})
    assert (
        '@Parameter "count" is now a comment, so these lines of yours no longer count: -Term'
        in said
    )


def test_a_species_that_was_corrected_goes_and_a_typed_one_stays(cli):
    table = "id,species\n1,Porites lobata\n2,Acropora hyacinthus\n3,Pavona cactus\n"
    described(cli, {"a.csv": table})
    edit("@Species Pavona cactus  # from a.csv", "@Species Pavona cactus")
    said = described(cli, {"a.csv": "id,species\n1,Porites lobata\n2,Acropora cytherea\n"})
    assert 'no table has the species "Acropora hyacinthus" any more' in said
    assert sorted(names("Species")) == ["Acropora cytherea", "Pavona cactus", "Porites lobata"]
