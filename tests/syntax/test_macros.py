import pytest

from tests.support import data, found, only


@pytest.mark.parametrize(
    ("definitions", "use", "value"),
    [
        ("`@a x\n  y", "`@a, `@{a}z `@{ a }", "x y, x yz x y"),
        ("`@a x\n`@b `@a y", "`@b", "x y"),
        ("`@a {x}", "`a `{a} `a` `b `{b}", "x x `a` `b `{b}"),
        ("`@a {x} {y}", "`@a", "{x} {y}"),
        ("`@a {{x}} # c", "`@a", "{x}"),
        ("`@a {}", "p `@a q", "p q"),
        ("`@a $$p  q$$", "`@a", "$$p  q$$"),
        ("`@a \\`@b \\# c", "`@a", "`@b # c"),
        ("`@é_1 x", "`@é_1", "x"),
        ("`@a x", "\\`@a $$`@a$$", "`@a $$`@a$$"),
    ],
)
def test_uses(definitions, use, value):
    # Twice, because the reader takes a short cut for a tag that it has seen.
    text = f"{definitions}\n@A {use}\n@A {use}\n"
    assert found(text) == []
    assert data(text) == {"A": [{"value": value}] * 2}


def test_a_body_takes_the_spacing_of_where_it_is_used():
    (block,) = data("`@m a  b\n c\n@A `@m\n@A-Note `@m\n@A-Path `@m")["A"]
    assert block == {"value": "a b c", "Note": ["a  b\n c"], "Path": ["a  b c"]}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("`@a x\n`@a y\n@A `@a", ["2 duplicate-macro"]),
        ("`@a $$x\n@Time `@a\n@Time `@a", ["1 unclosed-math"]),
        ("`@a [..]\n@Time `@a\n@Time `@a", ["1 placeholder"]),
        ("`@a `@a\n@A `@a", ["1 undefined-macro"]),
        ("`@a\n@A `@a", ["1 empty-value"]),
        ("`@a {}\n@A `@a", ["2 empty-value"]),
        ("`@a soon\n@Time 10:00\n@Time `@a", ["3 invalid-value"]),
        ("@Time `@a", ["1 undefined-macro"]),
        ("`@a x\n@A `@{a", ["2 undefined-macro"]),
        ("‘@a x\n@A `@a", ["1 macro-quote"]),
        ("`@a x\n@A ‘@a", ["2 macro-quote"]),
        ("@A x\n`@a y", ["2 unused-macro"]),
        ("@A x\n`@a y\n@A `@a", []),
        ("@A x\n\n`@a y\n`@b z", []),
    ],
)
def test_mistakes(text, expected):
    assert found(text) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("`@lab x\n@A `@lba", "did you mean `@lab?"),
        ("@A `@lab\n\n`@lab x", "before line 3 defines it"),
        ("`@lab x\n@A `@lab by\n`@lba staff", "`@{lab}"),
    ],
)
def test_messages_name_the_cause(text, words):
    diagnostic = only(text)
    assert words in diagnostic.message + diagnostic.help
