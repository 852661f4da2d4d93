import pytest

import medford
from medford.diagnostics.registry import registry
from tests.support import PROJECT, found, only


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("@Date-Unstructured Fall", ["1 missing-field"]),
        ("@Date unknown\n@Date-Note n", ["1 no-value"]),
        ("@Image a\n@Image-Date-Unstructured x\n@Image-Date x", ["3 invalid-value"]),
        ("@Contributor A\n@Contributor-Role a, CORRESPONDING author", ["1 missing-field"]),
        (
            "@Contributor A\n@Contributor-Role Corresponding Author\n@Contributor-Email n/a",
            ["1 missing-field", "3 no-value"],
        ),
        (
            "@Contributor A\n@Contributor-Role Corresponding Author\n@Contributor-Email x",
            ["3 invalid-value"],
        ),
        ("@Contributor A\n@Contributor-Association None", []),
        ("@Expedition a\n@Expedition-ShipName s\n@Expedition-CruiseID c", []),
        ("@Expedition a\n@Expedition-DiveNumber 1", []),
        ("@Expedition a\n@Expedition-CruiseID c", ["1 missing-field"]),
        ("@File a\n@Data b", ["1 missing-field"]),
        ("@Code a\n@Code-Path a\n@Code-Path b", ["3 too-many"]),
        ("@Image a\n@Image-Path a\n@Image-Path b", []),
        ("@Dataset a\n@Dataset b\n@FileRoot a\n@FileRoot b", ["2 too-many", "4 too-many"]),
        ("@Region a\n@Region-NorthernCoord 1\n@Region-SouthernCoord 2", ["2 invalid-value"]),
        ("@Region a\n@Region-NorthernCoord 1\n@Region-SouthernCoord 97", ["3 invalid-value"]),
        ("@Region a\n@Region-EasternCoord -179\n@Region-WesternCoord 179", []),
        ("@Freeform_Date x\n@Freeform_Date-URI @A{b}\n@Freeform_Copy y", []),
        ("@Contributer A\n@Contributer-Role x", ["1 near-miss"]),
        ("@Data_Primray a\n@Code a\n@Code-Verison 1", ["1 near-miss", "3 near-miss"]),
        ("@Keywords a\n@Dates b\n@Method c\n@Method-Samples d\n@Site_Primary e", []),
        ("@Data_Ref a  b\n@A x\n@A-B @data{a b}\n@A-B @Data_Ref a b\n@A-B @nobody here", []),
        (
            "@A x\n@A-B @B{y}\n@A-B @A y\n@A-B \\@A y\n@A-B see @A{y}",
            ["2 dangling-reference", "3 dangling-reference"],
        ),
    ],
)
def test_rules(text, expected):
    assert found(text) == expected


def test_the_nearest_group_is_the_one_suggested():
    assert only("@Expedition a\n@Expedition-ShipName s").help.endswith(
        "@Expedition-CruiseID EX2405"
    )


def test_a_dangling_reference_gets_the_closest_of_many_names():
    blocks = "".join(f"@Site reef {number}\n" for number in range(500))
    assert "@Site{Tiahura}" in only(f"{blocks}@Site Tiahura\n@Site-Near @Site{{Tiahora}}").help


def test_permissible_softens_only_wrong_values_and_missing_fields():
    report = medford.validate(medford.loads("@Date x\n@A [..]"), permissible=True)
    assert [each.code for each in report.warnings] == ["missing-field", "invalid-value"]
    assert [each.code for each in report.errors] == ["placeholder"]


@pytest.mark.parametrize(
    "code", [code for code in registry().values() if code.wrong], ids=lambda c: c.code
)
def test_the_examples_of_explain_are_true(code):
    diagnostic = only(code.wrong)
    assert (diagnostic.code, diagnostic.severity) == (code.code, code.severity)
    assert found(code.right) == []


def test_every_registered_code_is_given_somewhere():
    source = "".join(path.read_text() for path in (PROJECT / "src").rglob("*.py"))
    assert [code for code in registry() if f'"{code}"' not in source] == []
