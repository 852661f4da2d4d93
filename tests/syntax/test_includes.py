import os
from pathlib import Path

import pytest

import medford
from tests.support import found, write

LAB = "@MEDFORD lab\n@MEDFORD-Version 1.0\n\n`@lab Reef Lab\n\n@Person A\n@Person B\n@Data_Ref d\n"


def read(main, **others):
    write(
        {"main.mfd": main, "lab.mfd": LAB} | {f"{name}.mfd": text for name, text in others.items()}
    )
    document = medford.load("main.mfd")
    report = medford.validate(document)
    problems = [f"{Path(each.file).stem}:{each.line} {each.code}" for each in report.diagnostics]
    return [block.value for block in document.blocks], problems


@pytest.mark.parametrize(
    ("main", "values"),
    [
        ("@MEDFORD m\n#include lab.mfd\n@A `@lab", ["m", "A", "B", "d", "Reef Lab"]),
        ("#include lab.mfd\n#INCLUDE ./lab.mfd # again", ["A", "B", "d"]),
        ("#include “lab.mfd”", ["A", "B", "d"]),
        ("@include lab.mfd *", ["A", "B", "d"]),
        ("@include lab.mfd @person", ["A", "B"]),
        ("@include lab.mfd @Data", ["d"]),
        ("@include lab.mfd @Person{B} # c\n@include lab.mfd *", ["B", "A", "d"]),
        ("@include lab.mfd @Person B\n#include lab.mfd\n@A `@lab", ["B", "A", "d", "Reef Lab"]),
        ("#include lab.mfd\n@include lab.mfd *", ["A", "B", "d"]),
        ("#include the boats\n# include lab.mfd\n@A a", ["a"]),
    ],
)
def test_what_arrives(folder, main, values):
    assert read(main) == (values, [])


@pytest.mark.parametrize(
    ("main", "other", "problems"),
    [
        ("#include gone.mfd\n@A-B b", "", ["main:1 include-missing"]),
        ("@include lab.mfd @Site", "", ["main:1 include-missing"]),
        ("@include lab.mfd Person", "", ["main:1 include-missing"]),
        ("@include", "", ["main:1 include-missing"]),
        ("#include my lab.mfd\n@A a", "", ["main:1 ambiguous-hash"]),
        ("#include main.mfd", "", ["main:1 include-cycle"]),
        ("@include other.mfd *", "@A a\n@include main.mfd *", ["other:2 include-cycle"]),
        ("@include lab.mfd *\n@A `@lab", "", ["main:2 undefined-macro"]),
        (
            "#include other.mfd\n@include other.mfd *",
            "@Time x\n@A [..]",
            ["other:1 invalid-value", "other:2 placeholder"],
        ),
        ("@include other.mfd @A", "@Time x\n@B [..]\n@A a", []),
        ("@include other.mfd @B", "@B [..]", ["other:1 placeholder"]),
        ("#include other.mfd\n@A a", "@Version [..]", []),
        ("@include other.mfd *", b"\x89PNG\r\n", ["other:1 not-text"]),
    ],
)
def test_where_mistakes_are_reported(folder, main, other, problems):
    assert read(main, other=other)[1] == problems


def test_paths_start_at_the_file_that_holds_them(folder):
    write({"my lab/a.mfd": "#include b.mfd", "my lab/b.mfd": "@A deep"})
    assert read('#include "my lab\\a.mfd"') == (["deep"], [])


def test_minors_cross_the_boundary_in_both_directions(folder):
    read(
        "@P a\n#include other.mfd\n@include lab.mfd @Person A\n@Person-Role r",
        other="@P-Q q\n@Version 1.0",
    )
    first, second = medford.load("main.mfd").blocks
    assert (first.values("Q"), second.values("Role")) == (["q"], ["r"])


def test_a_pipe_is_not_waited_on(folder):
    os.mkfifo("pipe.mfd")
    assert read("#include pipe.mfd")[1] == ["main:1 include-missing"]


def test_text_without_a_folder_never_reads_the_disk(folder):
    write({"lab.mfd": LAB})
    assert found(f"#include lab.mfd\n#include {folder}/lab.mfd") == [
        "1 include-missing",
        "2 include-missing",
    ]
    assert len(medford.loads("#include lab.mfd", folder=folder).blocks) == 3
