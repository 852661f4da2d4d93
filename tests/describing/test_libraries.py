"""Libraries are drafted from reads, and matched to a sheet of samples."""

from pathlib import Path

import pytest

import medford
from tests.support import write

SHEET = """sample,species,date,lat,long,depth (m),tank no,% cover
NL_1,Porites lobata,14.05.2024,-17.5,-149.8,3,007,12
NL_10,Porites lobata,15.05.2024,-17.5,-149.8,NA,008,40
NL_77,Porites rus,15.05.2024,-17.5,-149.8,5,009,1
"""


def pair(pattern, machine="A00123"):
    read = "@{}:8:HXXXXDSXX:1:1101:{}:1000 {}:N:0:ACGT\nACGT\n+\nFFFF\n"
    return {f"d/{pattern.format(n)}": read.format(machine, len(pattern), n) for n in (1, 2)}


def described(cli):
    done = cli("describe", "d")
    assert done.status == 0, done.err
    document = medford.load("d/d.mfd")
    return {row["value"]: row for row in document.rows("Library")}, document, done.err


@pytest.mark.parametrize(
    "pattern",
    [
        "a-b_S3_L001_R{}_001.fastq",
        "a-b_{}.fq",
        "a-b.R{}.fq",
        "a-b_read{}.fq",
        "a-b_R{0}_val_{0}.fq",
    ],
)
def test_a_pair_is_a_library_named_after_its_files(cli, pattern):
    write(pair(pattern))
    ((name, library),) = described(cli)[0].items()
    assert name.removesuffix("_val") == "a-b" and library["Layout"] == "paired"
    assert library["File"] == [pattern.format(1), pattern.format(2)]


@pytest.mark.parametrize(
    ("machine", "model"),
    [
        ("A00123", "Illumina NovaSeq 6000"),
        ("M01234", "Illumina MiSeq"),
        ("LH00123", None),
        ("K00123", None),
    ],
)
def test_the_instrument_is_given_only_where_it_is_certain(cli, machine, model):
    write(pair("a_R{}.fq", machine))
    library = described(cli)[0]["a"]
    assert (library["Platform"], library.get("Instrument")) == ("ILLUMINA", model)


def test_lanes_are_one_library_and_other_reads_are_none(cli):
    write(pair("a_S1_L001_R{}_001.fastq") | pair("a_S1_L002_R{}_001.fastq", "M01234"))
    write(pair("Undetermined_S0_L001_R{}_001.fastq") | pair("a_S1_L001_I{}_001.fastq"))
    write(pair("trimmed/a_R{}.fq"))
    libraries, _, said = described(cli)
    assert list(libraries) == ["a"] and len(libraries["a"]["File"]) == 4
    assert (
        "Instrument" not in libraries["a"] and "no library was drafted for trimmed/a_R1.fq" in said
    )


def test_libraries_are_matched_to_the_sheet_and_the_rest_is_listed(cli):
    write(pair("NL-1_S1_R{}_001.fastq") | pair("NL-10_b_R{}.fq") | pair("NL_100_R{}.fq"))
    write({"d/samples.csv": SHEET, "d/sample_counts.csv": "id,reads\nNL_1,5\nNL_10,6\nNL_100,7\n"})
    libraries, document, said = described(cli)
    assert {name: row["Sample"] for name, row in libraries.items()} == {
        "NL-1": "NL_1",
        "NL-10_b": "NL_10",
        "NL_100": None,
    }
    first, second, _ = document.rows("Sample")
    assert first == {
        "value": "NL_1",
        "Organism": "Porites lobata",
        "Date": "2024-05-14",
        "Latitude": "-17.5",
        "Longitude": "-149.8",
        "Depth": "3 m",
        "TankNo": "007",
        "Cover": "12",
    }
    assert second["Depth"] is None
    assert document.rows("Attribute") == [{"value": "% cover", "Tag": "Sample-Cover"}]
    assert "matches the reads of NL_100" in said and "no reads match NL_77 in samples.csv" in said


def test_a_sheet_may_name_the_files(cli):
    write(pair("x9_R{}.fq") | {"d/design.csv": "sample,fastq_1,tissue\nH1,raw/x9_R1.fq,tip\n"})
    libraries, document, _ = described(cli)
    assert libraries["x9"]["Sample"] == "H1"
    assert document.rows("Sample") == [{"value": "H1", "Tissue": "tip"}]


def test_a_rerun_adds_new_reads_and_a_new_sheet_and_keeps_edits(cli):
    write(pair("NL_1_L001_R{}.fq"))
    described(cli)
    path = Path("d/d.mfd")
    path.write_text(path.read_text().replace("@Library NL_1", "@Library Mine"))
    write(pair("NL_1_L002_R{}.fq") | pair("NL_10_R{}.fq") | {"d/samples.csv": SHEET})
    libraries, document, _ = described(cli)
    assert {name: (row["Sample"], len(row["File"])) for name, row in libraries.items()} == {
        "Mine": ("NL_1", 4),
        "NL_10": ("NL_10", 2),
    }
    assert len(document.find("Sample")) == 3
    text = path.read_text()
    described(cli)
    assert path.read_text() == text
    for read in "12":
        Path(f"d/NL_10_R{read}.fq").rename(f"d/NL_10_x_R{read}.fq")
    libraries = described(cli)[0]
    assert len(libraries) == 2 and libraries["NL_10"]["File"] == ["NL_10_x_R1.fq", "NL_10_x_R2.fq"]


def test_illuminas_sheet_names_a_sample_once_for_each_lane(cli):
    sheet = "[Header]\nDate,2024-05-14\n[Data]\nLane,Sample_ID,index\n1,H1,ACGT\n2,H1,ACGT\n"
    write(pair("H1_S1_L001_R{}_001.fastq") | {"d/SampleSheet.csv": sheet})
    libraries, document, _ = described(cli)
    assert (libraries["H1"]["Sample"], document.rows("Sample")) == ("H1", [{"value": "H1"}])


def corrected(cli, sheet, *edits):
    """Describes SHEET, edits the draft, and describes again with another sheet."""
    write(pair("NL_1_R{}.fq") | pair("NL_10_R{}.fq") | {"d/samples.csv": SHEET})
    described(cli)
    path = Path("d/d.mfd")
    for old, new in edits:
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))
    write({"d/samples.csv": sheet})
    _, document, said = described(cli)
    return {row["value"]: row for row in document.rows("Sample")}, said


def test_corrections_in_the_sheet_reach_the_samples(cli):
    sheet = SHEET.replace("14.05.2024", "13.05.2024").replace("3,007,12", "21,007,")
    sheet = sheet.replace("NA,008,40", "8,008,41")
    samples, said = corrected(cli, sheet, ("@Sample-Cover 40", "@Sample-Cover [..]"))
    first, second = samples["NL_1"], samples["NL_10"]
    assert (first["Date"], first["Depth"], first["Cover"]) == ("2024-05-13", "21 m", None)
    assert (second["Depth"], second["Cover"]) == ("8 m", "41")
    assert "was left at" not in said


def test_a_samples_last_line_may_go_while_another_comes(cli):
    samples, _ = corrected(cli, SHEET.replace("NA,008,40", "8,008,"))
    assert (samples["NL_10"]["Depth"], samples["NL_10"]["Cover"]) == ("8 m", None)


def test_an_edited_value_is_kept_and_named_with_the_sheets(cli):
    edits = ("@Sample-Depth 3 m", "@Sample-Depth 4 m"), ("@Sample-TankNo 008\n", "")
    edits += (("@Sample-TankNo 009", "@Sample-TankNo 9"),)
    samples, said = corrected(cli, SHEET.replace(",3,007", ",21,007"), *edits)
    assert (samples["NL_1"]["Depth"], samples["NL_10"]["TankNo"]) == ("4 m", None)
    assert '@Sample-Depth of "NL_1" was left at "4 m", but samples.csv has "21 m"' in said
    assert "TankNo" not in said and "was left at" not in described(cli)[2]


def test_a_sample_whose_row_is_gone_is_named(cli):
    samples, said = corrected(cli, SHEET[: SHEET.index("NL_77")])
    assert "NL_77" in samples and 'no longer has a row for "NL_77"' in said


def test_a_sample_that_was_deleted_does_not_come_back(cli):
    corrected(cli, SHEET)
    path = Path("d/d.mfd")
    blocks = path.read_text().split("\n\n")
    path.write_text("\n\n".join(each for each in blocks if "@Sample NL_77" not in each))
    write({"d/samples.csv": SHEET.replace(",3,007", ",21,007")})
    _, document, said = described(cli)
    assert len(document.find("Sample")) == 2 and "NL_77" not in said


def test_without_a_memory_a_difference_from_the_sheet_is_named(cli):
    corrected(cli, SHEET)
    Path("d/.d.mfd.medford-facts").unlink()
    write({"d/samples.csv": SHEET.replace(",3,007", ",4,007")})
    assert '"NL_1" was left at "3 m", but samples.csv has "4 m"' in described(cli)[2]


@pytest.mark.parametrize("heading", ["Date collected", "sampling_date", "Date of collection"])
def test_everyday_headings_for_the_day_of_collection(cli, heading):
    write({**pair("NL_1_R{}.fq"), "d/samples.csv": SHEET.replace("date", heading)})
    assert described(cli)[1].find("Sample")[0].values("Date") == ["2024-05-14"]


@pytest.fixture
def sequenced(cli):
    write({**pair("NL_1_R{}.fq"), **pair("NL_10_R{}.fq"), "d/samples.csv": SHEET})
    described(cli)
    return Path("d/d.mfd")


def test_a_library_follows_its_renamed_sample(cli, sequenced):
    for read in "12":
        Path(f"d/NL_10_R{read}.fq").rename(f"d/NL_3_R{read}.fq")
    write({"d/samples.csv": SHEET.replace("NL_10", "NL_3")})
    libraries, document, said = described(cli)
    assert (libraries["NL_10"]["Sample"], libraries["NL_10"]["File"][0]) == ("NL_3", "NL_3_R1.fq")
    assert "NL_3" in [block.value for block in document.find("Sample")]
    assert 'now names the sample "NL_3"' in said


def test_reads_that_no_library_lists_are_named(cli, sequenced):
    blocks = sequenced.read_text().split("\n\n")
    sequenced.write_text("\n\n".join(each for each in blocks if "@Library NL_10" not in each))
    assert "no @Library lists the reads NL_10_R1.fq and NL_10_R2.fq" in described(cli)[2]


def test_a_library_that_lists_a_vanished_file_is_named(cli, sequenced):
    Path("d/NL_10_R2.fq").unlink()
    assert '@Library "NL_10" still lists NL_10_R2.fq' in described(cli)[2]


def test_a_corrected_organism_casts_doubt_on_its_taxon_id(cli, sequenced):
    with sequenced.open("a") as file:
        file.write("\n@AllSamples all\n@AllSamples-TaxonID 104759\n")
    write({"d/samples.csv": SHEET.replace("NL_10,Porites lobata", "NL_10,Porites lutea")})
    assert 'the organism of "NL_10" has changed' in described(cli)[2]
    assert "has changed" not in described(cli)[2]
