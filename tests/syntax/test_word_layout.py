"""What real Word documents hold besides typed text, and what the user is told of it."""

import io
import zipfile
from pathlib import Path

import pytest

from medford.syntax.source import Source
from tests.support import write

NAMESPACES = (
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" '
    'xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships" '
    'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"'
)


def val(name, value):
    return f'<w:{name} w:val="{value}"/>'


def style(id, name, inside=""):
    return f'<w:style w:styleId="{id}">{val("name", name)}{inside}</w:style>'


STYLES = [
    style("berschrift1", "heading 1"),
    style("Titel", "Title"),
    style("Legende", "caption"),
    style("Mine", "Mine", val("basedOn", "berschrift1")),
    style("Level", "Überschrift", f"<w:pPr>{val('outlineLvl', 2)}</w:pPr>"),
    style("Body", "Body", f"{val('basedOn', 'Mine')}<w:pPr>{val('outlineLvl', 9)}</w:pPr>"),
    style("Loop", "Loop", val("basedOn", "Loop")),
    style("Verzeichnis1", "toc 1"),
    style("Gone", "Gone", "<w:rPr><w:strike/></w:rPr>"),
    style("AlsoGone", "Also gone", val("basedOn", "Gone")),
    style("Secret", "Secret", "<w:rPr><w:vanish/></w:rPr>"),
    style("Up", "Up", f"<w:rPr>{val('vertAlign', 'superscript')}</w:rPr>"),
    style("Greek", "Greek", '<w:rPr><w:rFonts w:ascii="Symbol"/></w:rPr>'),
]


def level(number, format, text):
    inside = val("start", 1) + val("numFmt", format) + val("lvlText", text)
    return f'<w:lvl w:ilvl="{number}">{inside}</w:lvl>'


NUMBERING = (
    f'<w:abstractNum w:abstractNumId="0">{level(0, "decimal", "%1.")}'
    f"{level(1, 'lowerLetter', '%1%2)')}{level(2, 'upperRoman', '%3')}</w:abstractNum>"
    f'<w:abstractNum w:abstractNumId="1">{level(0, "bullet", "o")}</w:abstractNum>'
    f'<w:num w:numId="1">{val("abstractNumId", 0)}</w:num>'
    f'<w:num w:numId="2">{val("abstractNumId", 1)}</w:num>'
    f'<w:num w:numId="3">{val("abstractNumId", 0)}'
    f'<w:lvlOverride w:ilvl="0">{val("startOverride", 7)}</w:lvlOverride></w:num>'
)


def r(text, *properties):
    return f"<w:r><w:rPr>{''.join(properties)}</w:rPr><w:t>{text}</w:t></w:r>"


def p(*content, look=""):
    runs = "".join(each if each.startswith("<") else r(each) for each in content)
    return f"<w:p><w:pPr>{look}</w:pPr>{runs}</w:p>"


def blocks(*content):
    return "".join(each if each.startswith("<") else p(each) for each in content)


def styled(text, name):
    return p(text, look=val("pStyle", name))


def item(text, list_id=1, at=0):
    return p(text, look=f"<w:numPr>{val('ilvl', at)}{val('numId', list_id)}</w:numPr>")


def table(*rows):
    cells = ("".join(f"<w:tc>{blocks(cell)}</w:tc>" for cell in row) for row in rows)
    return "<w:tbl>" + "".join(f"<w:tr>{each}</w:tr>" for each in cells) + "</w:tbl>"


def control(content, state="<w:showingPlcHdr/>"):
    return f"<w:sdt><w:sdtPr>{state}</w:sdtPr><w:sdtContent>{content}</w:sdtContent></w:sdt>"


def mark(kind, form=""):
    return f'<w:r><w:fldChar w:fldCharType="{kind}"><w:ffData>{form}</w:ffData></w:fldChar></w:r>'


def begin(instruction, form=""):
    return f"{mark('begin', form)}<w:r><w:instrText>{instruction}</w:instrText></w:r>"


def field(instruction, result=None, form=""):
    shown = "" if result is None else mark("separate") + r(result)
    return begin(instruction, form) + shown + mark("end")


def drop_down(*entries, chosen=""):
    listed = "".join(val("listEntry", each) for each in entries)
    return field("FORMDROPDOWN", form=f"<w:ddList>{chosen}{listed}</w:ddList>")


def box(*content):
    inside = f"<w:txbxContent>{blocks(*content)}</w:txbxContent>"
    return (
        f"<w:r><mc:AlternateContent><mc:Choice><w:drawing>{inside}</w:drawing></mc:Choice>"
        f"<mc:Fallback><w:pict>{inside}</w:pict></mc:Fallback></mc:AlternateContent></w:r>"
    )


def document(*content, header=""):
    parts = {
        "document.xml": f"<w:body>{blocks(*content)}</w:body>",
        "styles.xml": "".join(STYLES),
        "numbering.xml": NUMBERING,
        "footnotes.xml": f'<w:footnote w:id="2">{p("at low tide")}</w:footnote>',
        "comments.xml": f'<w:comment w:id="0">{p("really?")}</w:comment>',
        "header1.xml": p(header),
        "_rels/document.xml.rels": '<Relationship Id="link" Target="https://example.org/a"/>',
    }
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        for name, inside in parts.items():
            archive.writestr(f"word/{name}", f"<w:root {NAMESPACES}>{inside}</w:root>")
    return saved.getvalue()


def check(content, text, said):
    """`said` has some words of each warning."""
    source = Source.from_bytes("a.docx", document(*content))
    assert "\n".join(line.rstrip() for line in source.lines).strip() == text
    messages = [each.message for each in source.word_warnings]
    assert len(messages) == len(said), messages
    assert [words for words in said if not any(words in each for each in messages)] == []


STRIKE, BOLD = "<w:strike/>", "<w:b/>"
DEFAULT = f"<w:textInput>{val('default', 'Your name')}</w:textInput>"


@pytest.mark.parametrize(
    "heading",
    [
        *(
            styled("Sites", name)
            for name in "berschrift1 Titel Legende Mine Level Heading2".split()
        ),
        p("Sites", look=val("outlineLvl", 0)),
        p(r("Sites", BOLD)),
    ],
)
def test_a_heading_becomes_a_comment(heading):
    check(["@A a", heading, "@B b"], "@A a\n# Sites\n@B b", ['comments: "Sites" (line 2)'])


@pytest.mark.parametrize(
    ("content", "text"),
    [
        (["@A a", styled("b", "Body"), styled("c", "Loop")], "@A a\nb\nc"),
        (["@A a", p("b", look=val("outlineLvl", 9))], "@A a\nb"),
        ([styled("@A a", "Mine"), styled("# mine", "Mine")], "@A a\n# mine"),
        (["@A", p(r("Title", BOLD))], "@A\nTitle"),
        ([p("@A ", r("Long", BOLD)), p(r("title", BOLD))], "@A Long\ntitle"),
        (["@A-Note a", p(r("Methods", BOLD)), "b"], "@A-Note a\nMethods\nb"),
        ([table(["@A", styled("a", "Mine")])], "@A a"),
        ([p("@A ", r("a", val("rStyle", "Gone"), val("strike", 0)))], "@A a"),
        ([p(r("@A a", val("rStyle", "Gone")), look=val("pStyle", "Gone"))], "@A a"),
        ([p("@A ", r("a", f"<w:rPrChange><w:rPr>{STRIKE}</w:rPr></w:rPrChange>"))], "@A a"),
        ([p("@A 10", r("6", val("rStyle", "Up")), r("m", val("rStyle", "Greek")))], "@A 10⁶μ"),
        ([p("@A 10", r("6", val("position", 6)))], "@A 10⁶"),
        ([p("@A 1", r("s", val("rStyle", "Up")), r("t", val("rStyle", "Up")))], "@A 1st"),
        ([p("@A ", control(r("a"), val("showingPlcHdr", 0)))], "@A a"),
        ([p("@A ", field("FORMTEXT", "Ada", DEFAULT))], "@A Ada"),
        ([p("@A ", drop_down("Choose", "sand", chosen=val("result", 1)))], "@A sand"),
        ([p("@A ", field("FORMCHECKBOX", form="<w:checkBox><w:checked/></w:checkBox>"))], "@A ☒"),
        ([p("@A 5 ", field('SYMBOL 109 \\f "Symbol"'), "m")], "@A 5 μm"),
        (
            [p("@A ", f'<w:hyperlink r:id="link">{r("example.org/a")}</w:hyperlink>')],
            "@A example.org/a",
        ),
        ([p("@A a ", '<w:r><w:sym w:font="Wingdings" w:char="F0E0"/></w:r>', " b")], "@A a → b"),
        (
            [
                p(
                    "@A ",
                    f"<w:r><w:ruby><w:rt>{r('x')}</w:rt><w:rubyBase>{r('珊')}</w:rubyBase></w:ruby></w:r>",
                )
            ],
            "@A 珊",
        ),
        (
            [
                p(
                    "@A ",
                    "<w:r><mc:AlternateContent><mc:Fallback><w:t>🪸</w:t>"
                    "</mc:Fallback></mc:AlternateContent></w:r>",
                )
            ],
            "@A 🪸",
        ),
        (["@A-Note", p("T", look='<w:framePr w:dropCap="drop"/>'), "he"], "@A-Note\nThe"),
        (["@A1 –17.5, –149 at 10–20 m – deep © 2020"], "@A1 -17.5, -149 at 10–20 m – deep © 2020"),
        ([item("@A a"), item("@A-B b", 2)], "@A a\n@A-B b"),
        (
            ["@A-Note", item("x"), item("y", at=1), item("z", at=2), item("v"), item("w", at=1)],
            "@A-Note\n1. x\n1a) y\nI z\n2. v\n2a) w",
        ),
        (["@A-Note", item("x", 3), item("y", 3), item("z", 0)], "@A-Note\n7. x\n8. y\nz"),
        (["@A-Note a", table(["x", "1"], ["y", "2"])], "@A-Note a\nx | 1\ny | 2"),
        ([table(["@A", "a", "# why"], ["", "b", ""])], "@A a # why\nb"),
        ([table(["@A", "a", "@A-B", "b"])], "@A a\n@A-B b"),
        ([table([blocks("@A a", "b")], ["c"])], "@A a\nb\nc"),
    ],
)
def test_what_has_one_reading_draws_no_warning(content, text):
    check(content, text, [])


@pytest.mark.parametrize(
    "old",
    [r("12", STRIKE), r("12", "<w:dstrike/>"), r("12", val("rStyle", "AlsoGone"))],
)
def test_struck_out_text_is_left_out(old):
    check([p("@A ", old, "15")], "@A 15", ['struck-out text was left out: "12" (line 1)'])


@pytest.mark.parametrize(
    "prompt",
    [
        control(r("Klicken Sie ") + r("hier")),
        r("Click or tap here to enter text."),
        field("FORMTEXT", "\u2002" * 5),
        field("FORMTEXT", "Your name", DEFAULT),
        field("MACROBUTTON NoMacro [Type here]"),
        field("MERGEFIELD Name", "«Name»"),
        field("REF _Ref1", "Fehler! Verweisquelle konnte nicht gefunden werden."),
        drop_down("Please choose", "sand"),
    ],
)
def test_an_unfilled_field_is_a_placeholder(prompt):
    check([p("@A ", prompt, " m")], "@A [..] m", ["not filled in"])


@pytest.mark.parametrize(
    ("content", "text", "said"),
    [
        (["@A a", styled("@B b", "Gone")], "@A a", ['"@B b" (line 2)']),
        ([p("@A a", f"<w:r><w:rPr>{STRIKE}</w:rPr><w:br/></w:r>", "@B b")], "@A a\n@B b", []),
        ([p("@A a", r("x", val("rStyle", "Secret")))], "@A a", ['hidden text was left out: "x"']),
        ([p("@A a", "<w:del><w:r><w:delText>x</w:delText></w:r></w:del>")], "@A a", ["tracked"]),
        (
            ["@S 1", styled("@S 2", "Gone"), "@S-A a"],
            "@S 1\n\n@S-A a",
            ["struck", "tag was removed"],
        ),
        (["@S 1", p(r("@S-A", STRIKE), " a")], "@S 1\n a", ["struck", "tag was removed"]),
        ([styled("@S 1", "Gone"), "@S 2", "@S-A a"], "@S 2\n@S-A a", ["struck"]),
        (["@A a", control(p("Add more"))], "@A a", ['"Add more"']),
        (
            [table(["@A", control(p("Name")), ""], ["@B", "b", control(p("Why"))])],
            "@A [..]\n@B b",
            ["Why"],
        ),
        (
            [
                p(begin("TOC \\o"), mark("separate"), "@A a 1"),
                p("x", field("PAGEREF a", "2")),
                p(mark("end")),
                "@A a",
            ],
            "@A a",
            ["table of contents"],
        ),
        ([styled("@A a 1", "Verzeichnis1"), "@A a"], "@A a", ["table of contents"]),
        (
            [
                p(
                    "@A ",
                    begin("IF "),
                    field("MERGEFIELD x", "1"),
                    mark("separate"),
                    "a",
                    mark("end"),
                )
            ],
            "@A a",
            ["fields with no readable result"],
        ),
        ([p("@A ", field("EQ \\f(1,2)"), "x")], "@A x", ["f(1,2)"]),
        ([p("@A ", field("DATE", "2024-05-01"))], "@A 2024-05-01", ["date fields"]),
        ([p("@A ", drop_down("sand", "rock"))], "@A sand", ["first choice"]),
        ([p("@A 12", '<w:r><w:footnoteReference w:id="2"/></w:r>')], "@A 12", ['"at low tide"']),
        (
            [
                p(
                    "@A 12",
                    '<w:r><w:footnoteReference w:customMarkFollows="1"/><w:t>3</w:t></w:r>',
                )
            ],
            "@A 12",
            ["footnotes"],
        ),
        ([p("@A 12", field("NOTEREF a", "3"))], "@A 12", ["footnotes"]),
        ([p("@A 12", '<w:r><w:commentReference w:id="0"/></w:r>')], "@A 12", ['"really?"']),
        (
            [p("@A ", f'<w:hyperlink r:id="link">{r("here")}</w:hyperlink>')],
            "@A here",
            ["example.org/a"],
        ),
        (
            [p("@A ", field('HYPERLINK "https://example.org/b"', "here"))],
            "@A here",
            ["example.org/b"],
        ),
        ([p("@A a", box("Draft"))], "@A a", ['no tag were left out: "Draft"']),
        ([p("@A a", box("@B b"))], "@A a\n@B b", ["anchored"]),
        ([p("@A a", "<w:r><w:object/></w:r>")], "@A a", ["embedded objects"]),
        ([p("@A ", r("a", '<w:rFonts w:ascii="Webdings"/>'))], "@A \ufffd", ["picture font"]),
        (["@A", item("x", 2), item("y", 2)], "@A\n- x\n- y", ["list items"]),
        (["@A a", table(["x", "1"]), "@B b"], "@A a\n# x | 1\n@B b", ['"x | 1"']),
        (
            ["@A a", table(["Field", "Tag", "Value"], ["Depth", "@A-B", "3"], ["Other", "", ""])],
            "@A a\n\n@A-B 3",
            ['"Field | Tag | Value" (line 2), "Depth" (line 3), "Other" (line 4)'],
        ),
        ([table(["@A", "3", "in metres"])], "@A 3 in metres", ['the value: "in metres"']),
        ([table(["@A", "a"], [p(r("@A-B", STRIKE)), "b"])], "@A a", ["struck", '"b"']),
        (["@A trim –length 5"], "@A trim –length 5", ['"–length"']),
        (["@A https://example.org/a—b"], "@A https://example.org/a—b", ["a—b"]),
        (["@A Temperature ©"], "@A Temperature ©", ['"©"']),
    ],
)
def test_what_is_left_out_or_doubtful_is_said(content, text, said):
    check(content, text, said)


def test_many_cases_of_one_kind_are_one_warning():
    check([p("@A a", r("x", STRIKE))] * 8, "\n".join(["@A a"] * 8), ["(line 5) and 3 more"])


def test_each_command_passes_the_warnings_on(cli):
    write({"a.docx": document(p("@A ", r("12", STRIKE), "15"), header="@B b"), "b.mfd": "@C c\n"})
    report = cli("validate", "a.docx", "--format", "json").json
    assert [(each["line"], each["code"]) for each in report["diagnostics"]] == [
        (1, "word-left-out")
    ] * 2
    for words in (["import", "-o", "a.mfd"], ["export", "--to", "json"], ["merge", "b.mfd"]):
        outcome = cli(*words, "a.docx")
        assert outcome.status == 0
        assert "struck-out" in outcome.err
        assert "header or footer" in outcome.err
    assert Path("a.mfd").read_text() == "@A 15\n"
