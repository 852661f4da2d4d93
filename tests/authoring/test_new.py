import re
from pathlib import Path

import pytest

import medford
from medford.authoring.templates import library
from medford.vocabulary.loading import built_in_names
from tests.support import EXAMPLE, data, found, places, write
from tests.terminal import converse

SHIPPED = library([])


def filled(text):
    """Each example in its placeholder's place."""
    return re.sub(r"(?m)^(@.*)\[\.\.\]$", r"\1Some words", text.replace("[..]  # such as: ", ""))


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_template_is_sound_tidy_and_valid_once_filled(cli, name):
    assert cli("new", name, "-o", "s.mfd").status == 0
    assert cli("validate", "s.mfd", "--template", "--strict").status == 0
    assert (cli("validate", "s.mfd").status, cli("fmt", "--check", "s.mfd").status) == (1, 0)
    text = filled(Path("s.mfd").read_text())
    assert found(text) == []
    assert medford.validate(medford.loads(text), profiles=SHIPPED[name].profiles).errors == []


@pytest.mark.parametrize("name", built_in_names())
def test_a_profile_gives_a_template_that_meets_it(cli, name):
    text = cli("new", name).out
    as_template = medford.validate(medford.loads(text), template=True, profiles=[name])
    assert ("[..]" in text, places(as_template)) == (True, [])
    assert medford.validate(medford.loads(filled(text)), profiles=[name]).errors == []


def test_a_profile_of_ones_own_explains_its_terms(cli):
    terms = (
        '[terms.Tank-Heat]\ndefinition = "How warm."\ntype = "number"\nobligation = "mandatory"\n'
        'example = "27"\n[terms.Tank-Light]\n'
    )
    write({"lab.toml": terms})
    text = cli("new", "lab.toml").out
    assert "@Tank [..]\n# How warm. Write a number.\n@Tank-Heat [..]  # such as: 27\n" in text
    assert text.endswith("# @Tank-Light [..]\n")


@pytest.mark.parametrize(
    ("words", "names"),
    [
        (["RNAseq"], ["rna-seq"]),
        (["photo"], ["photo-survey"]),
        (["BCO-DMO", "ship"], ["cruise"]),
        (["deseq2"], ["rna-seq"]),
        (["xylophone"], []),
    ],
)
def test_the_library_is_searched(cli, words, names):
    templates = cli("new", "--list", *words, "--format", "json").json["templates"]
    assert [each["name"] for each in templates] == names


def test_medford_toml_names_more_folders(cli):
    own = "# Our tanks\n#include lab.mfd\n@Tank [..]\n"
    write({"medford.toml": 'templates = ["ours"]', "ours/Tanks.mfd": own, "ours/lab.mfd": "@A a"})
    assert cli("new", "--list", "tank").out == "Tanks  Our tanks (in ours)\n"
    assert cli("new", "tanks").out == "# Our tanks\n@A a\n\n@Tank [..]\n"
    write({"medford.toml": 'templates = ["gone"]'})
    assert "gone" in cli("new", "--list").err


def test_a_finished_file_gives_its_shape(cli):
    text = cli("new", EXAMPLE).out
    assert found(text, template=True) == []
    assert text.count("@Data_Primary [..]") == 1
    assert "@Keyword [..]  # such as: coral cover" in text


def test_it_replaces_nothing_and_suggests_a_name(cli):
    write({"s.mfd": "mine"})
    assert (cli("new", "cruise", "-o", "s.mfd").status, Path("s.mfd").read_text()) == (2, "mine")
    assert "did you mean cruise" in cli("new", "criuse").err


def test_in_a_terminal_each_answer_is_checked(folder):
    template = (
        "`@lab [..]\n@Date [..]  # such as: 2024\n@Date-Note [..]\n@Funding [..]\n"
        "@Funding-ID [..]\n@Keyword [..]\n@Project `@lab\n@Species [..]\n"
    )
    write({"t.mfd": template})
    exchanges = [
        ("7 placeholders now? [Y/n]", "y\n"),
        ("Save it as", "\n"),
        ("already exists", "mine\n"),
        ("`@lab ", "Reef Lab\n"),
        ("@Date ", "06/12/20\n"),
        ("could be 12 June", "12 June 2020\n"),
        ("@Date-Note ", "dive # 3 [..] `@x\n"),
        ("@Funding ", "-\n"),
        ("@Keyword ", "\n"),
        ("@Species ", "Porites\n"),
    ]
    assert "1 placeholder to fill in" in converse(["new", "t.mfd"], exchanges)
    text = Path("mine.mfd").read_text()
    assert "such as" not in text
    assert data(text.replace("@Keyword [..]\n", "")) == {
        "Date": [{"value": "2020-06-12", "Note": ["dive # 3 [..] `@x"]}],
        "Project": [{"value": "Reef Lab"}],
        "Species": [{"value": "Porites"}],
    }
