import pytest

import medford
from tests.support import found, only, statements

MEMBER = "@>member name role={Author}\n>@Person {name}\n>@Person-Role {role}\n\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (MEMBER + "@<member name={A  B}", [("Person", "A B"), ("Person-Role", "Author")]),
        (
            MEMBER + "@<member role={{x}}\n  name={\\# $$}$$} # c",
            [("Person", "# $$}$$"), ("Person-Role", "{x}")],
        ),
        (MEMBER + "@<member name={{role}}", [("Person", "{role}"), ("Person-Role", "Author")]),
        ("`@m x\n" + MEMBER + "@<member name={`@m}", [("Person", "x"), ("Person-Role", "Author")]),
        ("@>t a\n>@A {a} {b} $$x^{a}$$ # c\n@<t a={1}", [("A", "1 {b} $$x^{a}$$")]),
        ("`@a m\n@>t a\n>@A `@{a} {a}\n@<t a={1}", [("A", "m 1")]),
        ("@>t\n> @A a\n# c\n>@A-Note x\n>  y\n@<t", [("A", "a"), ("A-Note", "x\n  y")]),
        (
            "@>in x\n>@A-B {x}\n@>out y\n>@A a\n>@<in x={{y}}\n@<out y={1}",
            [("A", "a"), ("A-B", "1")],
        ),
    ],
)
def test_calls(text, expected):
    assert found(text) == []
    assert statements(medford.loads(text)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (MEMBER + "@<member\n@Person-Role x", ["5 template-call"]),
        (MEMBER + "@<member name=A", ["5 template-call"]),
        (MEMBER + "@<member name={A", ["5 template-call"]),
        (MEMBER + "@<member name={A} name={B}", ["5 template-call"]),
        (MEMBER + "@<member name={}", ["5 empty-value"]),
        (MEMBER + MEMBER + "@A a", ["5 duplicate-macro"]),
        ("@>t d\n>@Time {d}\n\n@<t d={soon}", ["4 invalid-value"]),
        ("@>t\n>@Date 2020\n\n@<t", ["4 missing-field"]),
        ("@>t\n>@A: a\n\n@<t\n@<t", ["2 bad-tag"]),
        ("@>t\n>@A a\n>@<t\n\n@<t", ["3 template-call"]),
        ("@>t\n>@A a\nloose\n@<t", ["3 stray-text"]),
        ("@>t\n@A a\n@<t", ["1 template-call"]),
    ],
)
def test_mistakes(text, expected):
    assert found(text) == expected


def test_a_misspelt_name_gets_the_right_one():
    assert "member" in only(MEMBER + "@<membr name={A}").help
    assert "role={...}" in only(MEMBER + "@<member name={A} rol={B}").help
