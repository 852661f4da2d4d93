import shutil

import pytest

import medford
from tests.formats.test_software import EXAMPLE, LEAST
from tests.support import write

PLOTTER = LEAST.replace("T\n", "Plotter\n") + (
    "@Software-Operation Visualisation\n@Software-Input Data\n@Software-Input-Format "
    "Textual format\n@Software-Language C++\n"
)
ALIGNER = LEAST.replace("T\n", "Aligner\n") + (
    "@Software-Operation Pairwise sequence alignment\n@Software-Input Matrix\n"
    "@Software-Input-Format HDF5\n@Software-Language C\n"
)


@pytest.fixture
def find(cli):
    write(
        {
            "d/tools.json": medford.export(medford.loads(PLOTTER + ALIGNER), "biotools"),
            "d/table.json": "[1]",
        }
    )
    write(
        {
            "d/study.mfd": (
                "@Dataset Reef counts\n@Funding Example Reef Fund\n@Software R\n@Software-Version 4"
            )
        }
    )
    shutil.copy(EXAMPLE, "d")
    return lambda *words: [
        each["name"] for each in cli("find", "d", "--format", "json", *words).json["results"]
    ]


@pytest.mark.parametrize(
    ("words", "names"),
    [
        ([], ["ReefCover", "Reef counts", "Plotter", "Aligner"]),
        (["--topic", "Biology"], ["ReefCover"]),
        (["--operation", "Alignment"], ["Aligner"]),
        (["--operation", "Multiple sequence alignment"], []),
        (["--input", "Matrix"], ["ReefCover", "Aligner"]),
        (["--input", "Matrix", "--input-format", "CSV"], ["ReefCover"]),
        (["--input", "Image", "--output", "Plot"], []),
        (["--output-format", "format_3603"], ["ReefCover"]),
        (["--where", "Language=c"], ["Aligner"]),
        (
            ["--where", "licence=MIT", "--where", "Cost=free", "--where", "Credit=author"],
            ["ReefCover"],
        ),
        (["--where", "Funder=reef fund"], ["ReefCover", "Reef counts"]),
        (["--where", "Software-Version=4"], ["Reef counts"]),
        (["--text", "QUADRAT bleached"], ["ReefCover"]),
        (["--follows", "reefcover"], ["Plotter"]),
    ],
)
def test_filters(find, words, names):
    assert find(*words) == names


def test_a_table_and_medford(cli, find):
    assert cli("find", "d", "--operation", "Alignment").out.splitlines()[1].split()[:2] == [
        "Aligner",
        "Pairwise",
    ]
    matches = medford.loads(cli("find", "d", "--input", "Matrix", "--format", "mfd").out)
    assert (
        len(matches.find("Software")),
        medford.validate(matches, profiles=["biotools"]).valid,
    ) == (2, True)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--topic", "Biolgy"], "Biology"),
        (["--where", "MIT"], "License=MIT"),
        (["--follows", "Reefcovr"], "ReefCover"),
        (["gone.json"], "gone.json"),
    ],
)
def test_wrong_calls(cli, find, words, said):
    outcome = cli("find", "d", *words)
    assert (outcome.status, said in outcome.err) == (2, True)


def test_the_real_registry(shared, cli):
    found = cli(
        "find", shared / "corpus/biotools/records", "--operation", "Alignment", "--format", "json"
    )
    assert found.err.endswith("of 393 found\n") and len(found.json["results"]) > 5
