import csv
import io
import zipfile

import pytest
from lxml import etree

from medford.crosswalk.importing import ImportSource
from medford.diagnostics import MedfordError
from medford.formats.dwca.reading import members
from medford.operations.importing import import_sources

DWC = "http://rs.tdwg.org/dwc/terms/"
NEEDED = {"basisOfRecord": "HumanObservation", "eventDate": "2024", "scientificName": "Aus"}


def part(kind, columns, layout="", files=("o.txt",), is_core=True):
    """The first column is the link. An empty name leaves it without a term."""
    uris = [name if ":" in name else DWC + name for name in (kind, *columns)]
    fields = [f'<field index="{n}" term="{u}"/>' for n, u in enumerate(uris[1:]) if u != DWC]
    if kind == "Occurrence":
        fields += (
            f'<field default="{value}" term="{DWC}{term}"/>'
            for term, value in NEEDED.items()
            if term not in columns
        )
    tag, link = ("core", "id") if is_core else ("extension", "coreid")
    locations = "".join(f"<location>{name}</location>" for name in files)
    return (
        f'<{tag} rowType="{uris[0]}" {layout}><files>{locations}</files>'
        f'<{link} index="0"/>{"".join(fields)}</{tag}>'
    )


def meta(*parts):
    return f'<archive xmlns="http://rs.tdwg.org/dwc/text/">{"".join(parts)}</archive>'


@pytest.fixture
def load(cli, folder):
    def run(descriptor, prefix="", **tables):
        with zipfile.ZipFile(folder / "in.zip", "w") as packed:
            packed.writestr(f"{prefix}meta.xml", descriptor)
            for name, content in tables.items():
                packed.writestr(f"{prefix}{name}.txt", content)
        status, _, said = cli("import", "in.zip", "-o", "a.mfd", "--force")
        return status, said

    return run


REMARKS = ["occurrenceID", "occurrenceRemarks"]


@pytest.mark.parametrize(
    ("layout", "content", "remark"),
    [
        ("", b'c1,"a, ""b""\r\nc"\r\n', 'a, "b" c'),
        (r'fieldsTerminatedBy="\t" fieldsEnclosedBy=""', b'c1\t"a" b\n', '"a" b'),
        (r'fieldsTerminatedBy="\t"', b'c1\t"a" b\n', '"a" b'),
        ('fieldsTerminatedBy=";" fieldsEnclosedBy="\'"', b"c1;'a;b'\n", "a;b"),
        ('fieldsTerminatedBy="||"', b'c1||"a||b|c"\n', "a||b|c"),
        ('linesTerminatedBy="$"', b"c1,a\nb$", "a b"),
        ('ignoreHeaderLines="2"', b"title\nx,y\nc1,a\n\n", "a"),
        ('encoding="ISO-8859-1"', b"c1,caf\xe9 \x96\n", "café –"),
        ('encoding="UTF-16"', "c1,é\n".encode("utf-16"), "é"),
        ("", "c1,é\n".encode("utf-8-sig"), "é"),
        ("", b"c1,'=1 # [..] `@x $$\n", "'=1 # [..] `@x $$"),
        ("", b"c1,@Occurrence{c1}\n", "@Occurrence{c1}"),
        ("", b"c1,N/A\n", "N/A"),
    ],
)
def test_a_cell_comes_back_whatever_the_layout(load, export, layout, content, remark):
    assert load(meta(part("Occurrence", REMARKS, layout)), o=content)[0] == 0
    cells = {"id": "c1", "occurrenceID": "c1", "occurrenceRemarks": remark, **NEEDED}
    assert export().tables == {"Occurrence": [cells]}


def test_several_files_defaults_and_the_date_format_are_obeyed(load, export):
    layout = 'dateFormat="DD/MM/YYYY" ignoreHeaderLines="1"'
    core = part("Occurrence", ["occurrenceID", "eventDate", "sex"], layout, ["o.txt", "p.txt"])
    core = core.replace('index="2"', 'index="2" default="male"')
    load(meta(core), "folder/", o="x\nc1,01/02/2024,\n", p="x\nc2,03/04/2024,female\n")
    written = export()
    assert written.column("eventDate") == ["2024-02-01", "2024-04-03"]
    assert written.column("sex") == ["male", "female"]


def test_other_terms_extensions_and_row_identifiers_come_back(load, export):
    media = "http://rs.gbif.org/terms/1.0/Multimedia"
    foreign = ["http://rs.tdwg.org/dwc/iri/sex", "http://example.org/path"]
    descriptor = meta(
        part("Occurrence", ["", "occurrenceID", *foreign]),
        part(media, ["", "http://purl.org/dc/terms/format"], files=["m.txt"], is_core=False),
        part("MeasurementOrFact", ["", "measurementValue"], files=["f.txt"], is_core=False),
    )
    load(descriptor, o="7,c1,http://example.org/f,a/b\n", m="7,image/png\n", f="7,41\n")
    written = export()
    assert written.uris >= {media, DWC + "MeasurementOrFact", *foreign}
    assert written.column("path") == ["a/b"] and written.column("occurrenceID") == ["c1"]
    assert written.tables["Multimedia"] == [{"id": "7", "format": "image/png"}]
    assert written.tables["MeasurementOrFact"] == [{"id": "7", "measurementValue": "41"}]


def test_an_older_namespace_becomes_the_current_one(load, export):
    old = "http://rs.obis.org/obis/terms/"
    columns = ["", f"{old}measurementTypeID"]
    facts = part(f"{old}ExtendedMeasurementOrFact", columns, files=["f.txt"], is_core=False)
    _, said = load(meta(part("Occurrence", ["occurrenceID"]), facts), o="c1\n", f="c1,x\n")
    assert "was read as http://rs.iobis.org" in said
    assert "http://rs.iobis.org/obis/terms/measurementTypeID" in export().uris


def test_an_empty_identifier_is_imported_and_then_refused(load, refusal):
    assert load(meta(part("Occurrence", REMARKS)), o="c1,a\n,b\n")[0] == 0
    assert "there is no occurrenceID" in refusal()


def test_what_is_not_read_is_named(load):
    _, said = load(meta(part("Occurrence", REMARKS)), o="c1,a,lost\nc2\n", extra="x")
    for words in ("meta.xml has the index 2", "expects in row 2", "extra.txt", "it has no eml.xml"):
        assert words in said


@pytest.mark.parametrize(
    ("descriptor", "content", "words"),
    [
        (meta(part("Taxon", ["taxonID"])), "1\n", "only events and occurrences"),
        (meta(part("Occurrence", REMARKS, files=["no.txt"])), "", '"no.txt", which is not there'),
        (meta(part("Occurrence", REMARKS, files=["../o.txt"])), "", "outside the archive"),
        (meta(part("Occurrence", REMARKS)), "c1\ta\n", "correct fieldsTerminatedBy"),
        (meta(part("Occurrence", REMARKS)), 'c1,a\nc2,"b\nc3,c\n', "o.txt:2: a quote"),
        (meta(part("Occurrence", REMARKS)), b"c1,a\nc2,\xe9\n", "o.txt:2: it is not UTF-8"),
        (meta(part("Occurrence", REMARKS, 'encoding="rot13"')), "c1,a", "not a known encoding"),
        (meta(part("Occurrence", REMARKS, 'ignoreHeaderLines="-1"')), "", "a whole number"),
        (meta(), "", "exactly one <core>"),
        ("<archive", "", "not well-formed"),
    ],
)
def test_a_broken_archive_is_refused_with_its_cause(load, folder, descriptor, content, words):
    status, said = load(descriptor, o=content)
    assert status != 0 and words in said and not (folder / "a.mfd").exists()


def test_the_unpacked_size_is_limited(load, monkeypatch):
    monkeypatch.setattr(members, "MAX_UNPACKED_SIZE", 2**20)
    assert "over 1 MB" in load(meta(part("Occurrence", REMARKS)), o="c1,a\n" * 300_000)[1]


def test_a_folder_is_an_archive_before_it_is_eml(cli, export, folder):
    occurrence = "".join(f"@Occurrence-{term} {value}\n" for term, value in NEEDED.items())
    first = export(f"@Dataset Corals\n@Occurrence c1\n{occurrence}")
    with zipfile.ZipFile(folder / "out.zip") as packed:
        packed.extractall(folder / "unpacked")
    assert cli("import", "unpacked", "-o", "a.mfd", "--force")[0] == 0
    second = export()
    assert second.tables == first.tables and second.eml.findtext("dataset/title") == "Corals"


def test_an_uploaded_descriptor_reads_no_file_beside_its_name(folder):
    (folder / "o.txt").write_text("c1,a\n")
    source = ImportSource(str(folder / "meta.xml"), meta(part("Occurrence", REMARKS)).encode())
    with pytest.raises(MedfordError, match="only a part of an archive"):
        import_sources([source])


def test_a_real_archive_comes_back_cell_for_cell(cli, export, shared):
    path = shared / "corpus/archives/ribbon-seal-dwca.zip"
    assert cli("import", path, "-o", "a.mfd")[0] == 0
    written = export()
    with zipfile.ZipFile(path) as packed:
        for table in etree.fromstring(packed.read("meta.xml")):
            text = packed.read(table.findtext("{*}files/{*}location")).decode()
            fields = {int(f.get("index")): f.get("term") for f in table.findall("{*}field")}
            expected = [
                {"id": row[0]}
                | {uri.rpartition("/")[2]: row[at].strip() for at, uri in fields.items() if row[at]}
                for row in list(csv.reader(io.StringIO(text)))[1:]
            ]
            rows = written.tables[table.get("rowType").rpartition("/")[2]]
            if "eventID" not in expected[0]:
                assert all(row.pop("eventID", row["id"]) == row["id"] for row in rows)
            assert rows == expected
    etree.XMLSchema(file=str(shared / "schemas/dwc/eml-offline.xsd")).assertValid(written.eml)
    assert len(written.eml.findall("dataset/creator")) == 5
    assert "publicdomain/zero/1.0" in written.eml.find(".//intellectualRights//ulink").get("url")
