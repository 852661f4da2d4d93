import pytest

import medford
from tests.support import found, only


def last_value(text):
    block = medford.loads(text).blocks[-1]
    return (block.statements or [block])[-1].value


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("@A a \t b\xa0c\n   d  ", "a b c d"),
        ("@A a\u2028b\x0cc\x85@B d", "a b c @B d"),
        ("@A a\n@A-Note x  y \n\n\tz\n\n", "x  y\n\n\tz"),
        ("@A a\n@A-Note x # c\n  y", "x\n  y"),
        ("@A a\n@A-Notes x\n  y", "x y"),
        ("@A a\n@A-Path my  data/a  b.csv ", "my  data/a  b.csv"),
        ("@FileRoot my  data", "my  data"),
        ("@A page#part PMB #3 C# code #", "page#part PMB #3 C# code"),
        ("@A a # office $$\n  b", "a b"),
        ("@A x  $$a  # `@b\n  [..]$$  y", "x $$a  # `@b\n  [..]$$ y"),
        (r"@A \# \@ \` \$$ \[..]", "# @ ` $$ [..]"),
        (r"@A \\\# \\# raw\a \\server\share\\", r"\# \# raw\a \\server\share\\"),
        (r"@A \\$$a$$", r"\$$a$$"),
        ("@A she said [...] and […]", "she said [...] and […]"),
        (r"@A \[...]", "[...]"),
        ("@A $5 or $6", "$5 or $6"),
    ],
)
def test_values(text, value):
    assert found(text) == []
    assert last_value(text) == value


@pytest.mark.parametrize(
    ("text", "expected", "value"),
    [
        ("@A a\n\n b", ["3 detached-text"], "a b"),
        ("@A a\n@A-ID 1\nb\nc", ["3 detached-text"], "1 b c"),
        ("@A a\n@A-ID\n  1", [], "1"),
        ("@Data a\n@Data-URI https://a.org\nsee", ["3 detached-text"], "https://a.org see"),
        ("@A IOS # 1", ["1 ambiguous-hash"], "IOS # 1"),
        ("@A the # of polyps # c", ["1 ambiguous-hash"], "the # of polyps"),
        ("@A tank\n#3 was high", ["2 ambiguous-hash"], "tank"),
        ("@A tank\n\n#3 was high", [], "tank"),
        ("@A a\n b $$c", ["2 unclosed-math"], "a b $$c"),
        ("@A a [..] b\n [..]", ["1 placeholder", "2 placeholder"], "a [..] b [..]"),
        ("@A […]", ["1 placeholder"], "[…]"),
    ],
)
def test_doubtful_text_is_kept_and_reported(text, expected, value):
    assert found(text) == expected
    assert last_value(text) == value


def test_a_diagnostic_points_into_a_wrapped_value():
    diagnostic = only("@A a\n  b [..]")
    assert (diagnostic.line, diagnostic.column, diagnostic.tag) == (2, 5, "A")


def test_a_template_may_hold_placeholders_but_no_other_mistake():
    assert found("@Date [..]\n@Date-Note [..]\n@Time soon", template=True) == ["3 invalid-value"]
