import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import medford
from medford.authoring.formatting import formatted
from medford.authoring.merge import merge_texts
from medford.syntax.source import Source
from medford.vocabulary.lookup import core_vocabulary
from tests.fuzzing.targets import MFD_PIECES
from tests.support import MEDFORD, data, found, snapshot, statements, write

BASE = """Field notes

`@lab Reef Lab

@Dataset Reef counts

# the first author
@Contributor A. Author
@Contributor-Role Author
@Contributor-Association `@lab

@Keyword coral

@Data_Primary Counts
@Data_Primary-Path counts.csv
"""


def changed(*pairs, text=BASE):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (("Role Author", "Role First Author"), ("`@lab\n", "`@lab, Moorea\n")),
        (("A. Author", "Ann Author"), ("Role Author", "Role First Author")),
        (("Reef Lab", "Lagoon Lab"), ("Reef counts", "Counts")),
        (("counts.csv\n", "counts.csv\n\n@Species a\n"), ("`@lab\n", "`@lab\n# soon\n")),
        (("@Keyword coral\n\n", ""), ("Field notes", "Notes")),
        (
            ("Role Author", "Role First Author"),
            ("Author\n@Contributor-A", "Author  # ask\n@Contributor-A"),
        ),
        (("counts.csv\n", "counts.csv\n@Data_Primary-Size 3\n"), ("@Data_Primary", "@Data_Copy")),
        (("# the first author\n", "# ours\n"), ("Role Author", "Role Diver")),
    ],
)
def test_edits_to_different_things_never_conflict(ours, theirs):
    both = changed(*theirs, text=changed(*ours))
    assert merge_texts(BASE, changed(*ours), changed(*theirs)) == (both, 0)
    assert merge_texts(BASE, changed(*theirs), changed(*ours)) == (both, 0)


def test_additions_at_one_place_are_both_kept_and_a_shared_one_once():
    ours, theirs = (
        f"{BASE}\n@Contributor {name}\n@Contributor-Role Author\n\n@Keyword reef\n" for name in "BC"
    )
    merged = data(merge_texts(BASE, ours, theirs).text)
    assert [each["value"] for each in merged["Contributor"]] == ["A. Author", "B", "C"]
    assert [each["value"] for each in merged["Keyword"]] == ["coral", "reef"]


def test_tidying_or_moving_a_block_conflicts_with_no_edit():
    untidy = changed("@Contributor-Role Author", "  @contributor-ROLE   Author ")
    moved = changed("@Keyword coral\n\n", "", "@Dataset", "@Keyword coral\n\n@Dataset")
    edit = ("Role Author", "Role Diver", "coral", "corals")
    assert merge_texts(BASE, untidy, changed(*edit)) == (changed(*edit), 0)
    assert merge_texts(BASE, changed(*edit), moved) == (changed(*edit, text=moved), 0)


@pytest.mark.parametrize(
    ("ours", "theirs", "kept"),
    [
        (("Reef counts", "One"), ("Reef counts", "Two"), ["@Dataset One", "@Dataset Two"]),
        (("Reef Lab", "One"), ("Reef Lab", "Two"), ["`@lab One", "`@lab Two"]),
        (("Role Author", "Role One"), ("Role Author", "Role Two"), ["Role One", "Role Two"]),
        (
            ("Path counts.csv", "Path b"),
            ("\n@Data_Primary Counts\n@Data_Primary-Path counts.csv\n", ""),
            ["Path b"],
        ),
        (
            ("`@lab\n", "`@lab\n@Contributor-Email a@b.org\n"),
            ("Role Author\n", "Role Author\n@Contributor-Email c@d.org\n"),
            ["a@b.org", "c@d.org"],
        ),
    ],
)
def test_a_true_conflict_keeps_both_and_is_the_files_one_error(ours, theirs, kept):
    text, conflicts = merge_texts(BASE, changed(*ours), changed(*theirs))
    assert (conflicts, [each for each in kept if each not in text]) == (1, [])
    assert [each.code for each in medford.validate(medford.loads(text)).errors] == [
        "merge-conflict"
    ]


def test_a_minor_never_passes_to_the_person_who_took_anothers_place():
    base = "@Contributor Ann\n@Contributor-Email a@b.org\n"
    text, conflicts = merge_texts(
        base, "@Contributor Zoe\n@Contributor-Email z@b.org\n", f"{base}@Contributor-Role Diver\n"
    )
    assert conflicts == 1
    assert data(text.partition("<<<<<<<")[0] + text.partition(">>>>>>> theirs")[2]) == {
        "Contributor": [{"value": "Zoe", "Email": ["z@b.org"]}]
    }


def test_qualifiers_and_outputs_stay_with_what_they_belong_to():
    base = "@Software s\n@Software-Function f\n@Software-Input a\n"
    ours, theirs = (
        f"{base}@Software-Function g\n",
        f"{base}@Software-Input-Format x\n@Software-Output o\n",
    )
    assert merge_texts(base, ours, theirs) == (f"{theirs}@Software-Function g\n", 0)


def test_templates_and_includes_are_merged_whole():
    base = "#include lab.mfd\n\n@>m n\n>@Contributor {n}\n\n@<m n={A}\n@Contributor-Role x\n"
    ours, theirs = ("{n}\n", "{n}\n>@Contributor-Note y\n"), ("Role x\n", "Role z\n@<m n={B}\n")
    merged = merge_texts(base, changed(*ours, text=base), changed(*theirs, text=base))
    assert merged == (changed(*ours, *theirs, text=base), 0)


def test_without_a_base_copies_are_joined():
    ours = (
        "@Dataset [..]\n\n@Contributor A\n@Contributor-Role [..]\n"
        "@Contributor-Email a@b.org\n\n@Keyword x\n"
    )
    theirs = "@Dataset Reef\n\n# hi\n@Contributor A\n@Contributor-Role Diver\n\n@Keyword y\n"
    joined = (
        "@Dataset Reef\n\n# hi\n@Contributor A\n@Contributor-Role Diver\n"
        "@Contributor-Email a@b.org\n\n@Keyword x\n\n@Keyword y\n"
    )
    assert merge_texts(None, ours, theirs) == (joined, 0)
    assert merge_texts(None, joined, joined.replace("Diver", "Pilot")).conflicts == 1


@pytest.mark.parametrize("left", ["<<<<<<< ours\n@A b\n", "@A b\n>>>>>>> theirs\n"])
def test_a_mark_that_is_left_behind_is_an_error_and_a_ruler_is_not(left):
    assert [each.split()[1] for each in found(f"@A a\n{left}")] == ["merge-conflict"]
    assert found("@A a\n@A-Note Heading\n=======\n>>>>>>>>>> text") == []


def test_a_value_that_looks_like_a_mark_stays_text():
    document = medford.Document()
    document.add("A", "a").add("Note", "x\n<<<<<<< y")
    assert data(medford.dumps(document))["A"][0]["Note"] == ["x\n <<<<<<< y"]


ACTIONS = ["keep"] * 5 + ["change", "delete", "comment", "beside", "minor", "block"]
SHAPES = st.lists(st.lists(st.sampled_from("PQR"), max_size=3), min_size=1, max_size=5)


def edited(blocks, side, draw, may_touch):
    """A side's text, with the words that it wrote and those that it took away."""
    out, written, removed = [], [], []
    for number, block in enumerate(blocks):
        for at, (tag, value) in enumerate(block):
            action, new = draw(st.sampled_from(ACTIONS)), f"{side}{number}x{at}_"
            if not may_touch(number):
                action = "keep"
            if action == "delete":
                removed += [value for _, value in (block if at == 0 else [block[at]])]
                if at == 0:
                    break
                continue
            written += [new] * (action != "keep")
            removed += [value] * (action == "change")
            out += {
                "keep": [f"{tag} {value}"],
                "change": [f"{tag} {new}"],
                "comment": [f"# {new}", f"{tag} {value}"],
                "beside": [f"{tag} {value}  # {new}"],
                "minor": [f"{tag} {value}", f"{block[0][0]}-P {new}"],
                "block": [f"@New {new}"] * (at == 0) + [f"{tag} {value}" + f" {new}" * (at > 0)],
            }[action]
    return "".join(f"{line}\n" for line in out), written, removed


def base_of(shapes, major):
    blocks = [
        [
            (f"@{major(n)}", f"b{n}_"),
            *((f"@{major(n)}-{m}", f"b{n}m{i}_") for i, m in enumerate(shape)),
        ]
        for n, shape in enumerate(shapes)
    ]
    return blocks, "".join(f"{tag} {value}\n" for block in blocks for tag, value in block)


@settings(max_examples=300)
@given(SHAPES, st.data(), st.booleans())
def test_no_ones_edit_or_comment_is_lost(shapes, choices, has_base):
    blocks, base = base_of(shapes, lambda n: "AB"[n % 2])
    sides = [edited(blocks, side, choices.draw, lambda n: True) for side in "ot"]
    text, conflicts = merge_texts(base if has_base else None, sides[0][0], sides[1][0])
    written, removed = (sides[0][at] + sides[1][at] for at in (1, 2))
    untouched = [value for block in blocks for _, value in block if value not in removed]
    assert [word for word in written + untouched if word not in text] == []
    codes = [each.code for each in medford.loads(text).diagnostics if each.code != "no-statements"]
    assert codes == ["merge-conflict"] * conflicts
    if has_base and not conflicts:
        assert [word for word in removed if word in text] == []


@settings(max_examples=200)
@given(SHAPES, st.data())
def test_people_who_keep_to_their_own_blocks_never_conflict(shapes, choices):
    blocks, base = base_of(shapes, lambda n: "AB"[n % 2])
    ours = edited(blocks, "o", choices.draw, lambda n: n % 2 == 0)[0]
    theirs = edited(blocks, "t", choices.draw, lambda n: n % 2 == 1)[0]
    text, conflicts = merge_texts(base, ours, theirs)
    assert conflicts == 0
    for side, major in ((ours, "A"), (theirs, "B")):
        merged, own = (
            [s for s in statements(medford.loads(t)) if s[0].major == major] for t in (text, side)
        )
        assert merged == own


TEXTS = st.lists(
    st.sampled_from([*MFD_PIECES, "\n@A ", "\n<<<<<<< a\n", "\n=======\n"]), max_size=20
).map("".join)


@settings(max_examples=200)
@given(TEXTS, TEXTS, TEXTS)
def test_any_texts_can_be_merged(base, ours, theirs):
    assert "mine" in merge_texts(base, f"{ours}\n# mine", theirs).text


def test_real_studies_take_one_sides_tidying_and_the_others_edits(shared):
    paths = list(shared.glob("corpus/studies/*/*.mfd"))
    assert len(paths) == 8
    for path in paths:
        source = Source.from_path(path)
        base, tidy = "\n".join(source.lines), formatted(source, core_vocabulary().spelling)
        theirs = base.replace("University", "Univ.").replace("@Keyword ", "@Keyword reef ")
        text, conflicts = merge_texts(base, tidy, theirs)
        assert (conflicts, statements(medford.loads(text))) == (
            0,
            statements(medford.loads(theirs)),
        )


def test_the_command_prints_or_writes_and_replaces_only_with_force(cli):
    ours = "@A é\r\n@A-B 2\r\n".encode("cp1252")
    write({"base.mfd": "@A é\n@A-B 1\n", "ours.mfd": ours, "theirs.mfd": "@A é\n@A-B 1\n@A-C 3\n"})
    files, before = ("base.mfd", "ours.mfd", "theirs.mfd"), snapshot()
    assert cli("merge", *files[::2]).out == "@A é\n@A-B 1\n@A-C 3\n"
    refused = (["-o", "ours.mfd"], ["-o", "theirs.mfd", "--force"], ["base.mfd"])
    assert ([cli("merge", *files, *more).status for more in refused], snapshot()) == (
        [2] * 3,
        before,
    )
    assert cli("merge", *files[1:], "-o", "joined.mfd").status == 1
    assert cli("merge", *files, "-o", "ours.mfd", "--force").status == 0
    assert Path("ours.mfd").read_bytes() == ours + b"@A-C 3\r\n"


@pytest.mark.parametrize("more", ["", " -o %A --force"])
def test_as_gits_merge_driver(folder, more):
    def git(*words):
        identity = ["-c", "user.name=A", "-c", "user.email=a@example.org"]
        quiet = {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_SYSTEM": os.devnull}
        return subprocess.run(
            ["git", *identity, *words], env=os.environ | quiet, capture_output=True
        )

    def commit(branch, start, text):
        git("checkout", "-B", branch, *start)
        write({"s.mfd": text, ".gitattributes": "*.mfd merge=medford\n"})
        git("add", ".")
        assert git("commit", "-m", branch).returncode == 0

    git("init")
    git("config", "merge.medford.driver", f"{shlex.join(MEDFORD)} merge %O %A %B{more}")
    commit("base", [], "@A a\n@A-B 1\n@A-C 1\n")
    commit("rival", ["base"], "@A a\n@A-B 3\n@A-C 1\n")
    commit("theirs", ["base"], "@A a\n@A-B 1\n@A-C 2\n")
    commit("ours", ["base"], "@A a\n@A-B 2\n@A-C 1\n")
    assert git("merge", "theirs", "--no-edit").returncode == 0
    assert Path("s.mfd").read_text() == "@A a\n@A-B 2\n@A-C 2\n"
    assert git("merge", "rival", "--no-edit").returncode == 1
    assert found(Path("s.mfd").read_text()) == ["2 merge-conflict"]


@pytest.mark.parametrize(
    ("base", "rename", "added"),
    [
        (
            "@Contributor Ann Lee\n@Contributor-Role A\n",
            ("Ann Lee", "Bob Ray"),
            "@Contributor-ID 1",
        ),
        ("@Contributor Ann Lee\n", ("Ann", "Dan"), "@Contributor-Role Diver"),
        ("@Sample S1\n@Sample-Site North\n", ("S1", "S2"), "@Sample-Note contaminated"),
        ("@Sample Lagoon sample 1\n", ("1", "12"), "@Sample-Note contaminated"),
        ("@Site North reef\n", ("North", "South"), "@Site-Depth 3"),
        ("@S b\n@S-Path all.csv\n@S a1\n@S-Path all.csv\n", ("a1", "a2"), "@S-Note lost"),
        ("@Software T\n@Software-Credit Ann\n", ("Ann", "Bob"), "@Software-Credit-Email a@b.org"),
    ],
)
def test_replacing_what_the_other_edited_is_a_conflict(base, rename, added):
    ours, theirs = base.replace(*rename), f"{base}{added}\n"
    for sides in ((ours, theirs), (theirs, ours)):
        text, conflicts = merge_texts(base, *sides)
        assert (conflicts, settled(text)) == (1, sides)


def settled(text):
    """The file if our side of its one conflict is kept, and if theirs is."""
    before, ours, theirs, after = re.split("(?m)^(?:<{7} ours|={7}|>{7} theirs)\n", text)
    return before + ours + after, before + theirs + after


@pytest.mark.parametrize(
    ("base", "rename"),
    [
        ("@Contributor Ann Lee\n", ("Ann", "Anne")),
        ("@Contributor Jose Garcai\n", ("Jose Garcai", "García, José")),
        ("@Contributor Ann Lee\n@Contributor-Email a@b.org\n", ("Ann Lee", "A. Smith")),
        ("@Dataset Reef counts\n", ("Reef counts", "Corals of Moorea")),
        ("@Sample S1\n@Sample-Path a.csv\n", ("S1", "S2")),
        ("@Sample [..]\n", ("[..]", "S2")),
        ("@Date 2020\n@Date-Note Collected\n", ("2020", "2021")),
        ("@Paper Heat stress in reef corals\n", ("stress", "tolerance")),
    ],
)
def test_the_same_thing_under_a_new_name_takes_the_others_edit(base, rename):
    ours, added = base.replace(*rename), f"{base.split()[0]}-Remark new\n"
    assert merge_texts(base, ours, base + added) == (ours + added, 0)


@pytest.mark.parametrize("first", ["@Software-Function f\n", "@Software-Operation f\n"])
def test_each_function_has_outputs_of_its_own(first):
    base = f"@Software s\n{first}@Software-Input a\n"
    second, output = "@Software-Function g\n@Software-Output p\n", "@Software-Output o\n"
    assert merge_texts(base, base + second, base + output) == (base + output + second, 0)
    assert merge_texts(base, base + output, base + second) == (base + output + second, 0)


def test_naming_the_only_function_keeps_the_others_output_in_it():
    base, output = "@Software s\n@Software-Input a\n", "@Software-Output o\n"
    ours = base.replace("s\n", "s\n@Software-Function f\n")
    assert merge_texts(base, ours, base + output) == (ours + output, 0)


def test_columns_of_one_name_in_different_tables_stay_apart():
    ours, theirs = (
        f"\n@Parameter depth\n@Parameter-Maximum {most}\n@Parameter-File {name}\n"
        for name, most in (("a.csv", 3), ("b.csv", 9))
    )
    assert merge_texts(BASE, BASE + ours, BASE + theirs) == (BASE + ours + theirs, 0)
    assert merge_texts(BASE, BASE + ours, BASE + ours.replace("3", "4")).conflicts == 1


def listing(names):
    """Capitals are authors, and small letters keywords."""
    return "".join(f"@{'Contributor' if n.isupper() else 'Keyword'} {n}\n" for n in names)


def test_two_orders_of_the_authors_are_a_conflict():
    text, conflicts = merge_texts(*map(listing, ("ABCDx", "BACDx", "CABDxy")))
    assert (conflicts, settled(text)) == (1, (listing("BACDxy"), listing("CABDxy")))


@pytest.mark.parametrize("orders", ["ABCD BACD ABDC BADC", "ABxy BAxy yxAB yxBA", "AB BAx BA BAx"])
def test_moves_that_do_not_cross_are_both_kept(orders):
    *sides, both = map(listing, orders.split())
    text, conflicts = merge_texts(*sides)
    assert (text.split(), conflicts) == (both.split(), 0)


def test_an_output_at_the_end_of_a_tool_stays_with_its_function():
    start, credit = "@Software s\n@Software-Function f\n", "@Software-Credit Ann\n"
    second, output = "@Software-Function g\n", "@Software-Output o\n"
    ours, respelt = start + credit + output, credit.replace("Ann", "Anne")
    merged = merge_texts(start + credit, ours, start + second + respelt)
    assert merged == (start + output + second + respelt, 0)
    assert merge_texts(start + credit, ours, f"{start}{credit}@A a\n") == (f"{ours}@A a\n", 0)
