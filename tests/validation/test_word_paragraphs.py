"""A remark typed below a short value in Word does not join it in silence."""

import docx
import pytest

import medford
from tests.support import write

REMARK = "Jane, I think this looks fine. Bob"


def save_as_word(*paragraphs):
    document = docx.Document()
    for text in paragraphs:
        document.add_paragraph(text)
    document.save("theirs.docx")


@pytest.mark.parametrize(
    ("paragraphs", "codes"),
    [
        (["@Keyword coral spawning", REMARK], ["word-doubtful"]),
        (["@Contributor A. Author", "@Contributor-Role Author", REMARK], ["word-doubtful"]),
        (["@AllSamples a", "@AllSamples-Tissue gonad", REMARK], ["word-doubtful"]),
        (["@Keyword coral spawning", "", REMARK], ["detached-text"]),
        (["@Keyword coral spawning", f"# {REMARK}"], []),
        (["@Keyword", "coral spawning"], []),
        (["@Keyword coral", "  spawning"], []),
        (["@Dataset d", "@Dataset-Processing Blanks were subtracted.", "So was drift."], []),
        (["@Tank one", "of two"], []),
        (["@Tank one", "@Tank-Colony 009", REMARK], ["word-doubtful"]),
        (["@Tank one", "@Tank-History It was cleaned and refilled in May.", "Then it leaked."], []),
    ],
)
def test_only_a_short_value_that_goes_on_draws_a_warning(folder, paragraphs, codes):
    save_as_word(*paragraphs)
    assert [each.code for each in medford.validate("theirs.docx").diagnostics] == codes


@pytest.mark.parametrize("gap", [[], [""]])
def test_merge_and_diff_warn_of_it(cli, gap):
    write({"sent.mfd": "@Keyword coral\n", "mine.mfd": "@Keyword coral\n"})
    save_as_word("@Keyword coral", *gap, REMARK)
    for words in (["merge", "sent.mfd", "mine.mfd"], ["diff", "sent.mfd"]):
        said = cli(*words, "theirs.docx").err
        assert said.count("became part of") == 1 and "start it with #" in said


def test_import_warns_of_it(cli):
    save_as_word("@Keyword coral", REMARK)
    assert "became part of @Keyword" in cli("import", "theirs.docx", "-o", "out.mfd").err
