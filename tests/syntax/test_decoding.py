import gzip
import io
import zipfile

import pytest

from tests.support import EXAMPLE, data, found, only

TEXT = "@Site Mo’orea 25 °C\n@Site-Note récif\n  two\n"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("codec", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_every_way_of_saving_gives_the_same(codec, end):
    saved = TEXT.replace("\n", end).encode(codec)
    assert (found(saved), data(saved)) == ([], data(TEXT))


def test_windows_1252_is_read_with_a_warning():
    saved = TEXT.encode("cp1252")
    assert (found(saved), data(saved)) == (["1 encoding"], data(TEXT))


def test_one_stray_byte_spoils_no_other_letter():
    assert data("@A Mô'orea récif ".encode() + b"\xb0") == {"A": [{"value": "Mô'orea récif °"}]}


def test_one_pasted_windows_line_spoils_no_other():
    saved = "@A récif\n".encode() + "@A 25 °C\n".encode("cp1252")
    assert data(saved) == {"A": [{"value": "récif"}, {"value": "25 °C"}]}
    assert found(saved) == ["2 encoding"]


@pytest.mark.parametrize(
    "retyped",
    [
        lambda line: line + " \t",
        lambda line: line.replace(" ", "\xa0", 1) if line.startswith("@") else line,
        lambda line: line.replace(" ", "\t", 1) if line.startswith("@") else line,
        lambda line: (
            " ".join([line.split(" ")[0].upper(), *line.split(" ")[1:]])
            if line.startswith("@")
            else line
        ),
    ],
)
def test_stray_spaces_and_capitals_change_nothing(retyped):
    text = EXAMPLE.read_text()
    assert data("\n".join(map(retyped, text.split("\n")))) == data(text)


def zipped(name):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr(name, "@A a")
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "seems"),
    [
        (b"\x89PNG\r\n\x1a\n", "PNG"),
        (b"\xff\xd8\xff\xe0", "JPEG"),
        (b"%PDF-1.7\n@A a", "PDF"),
        (b"{\\rtf1\\ansi\n@A a}", "Rich Text"),
        (b"\n<!DOCTYPE html>\n@media x", "web page"),
        (gzip.compress(b"@A a", mtime=0), "gzip"),
        (zipped("a.mfd"), "zip"),
        (zipped("word/document.xml"), "Word"),
        (bytes(range(256)), "binary"),
        (TEXT.encode("utf-16")[:-1], "cut short"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_other_files_are_told_what_they_are(content, seems):
    diagnostic = only(content)
    assert diagnostic.code == "not-text"
    assert seems in diagnostic.message
