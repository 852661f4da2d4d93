"""NCBI's sheets, written and read."""

import csv
import json
import re
from pathlib import Path

import openpyxl
import pytest

import medford
from medford.vocabulary.loading import built_in_profile
from medford.vocabulary.values.insdc import name_key
from medford.vocabulary.variants import VariantFinder
from tests.formats.sequencing import LIBRARIES, SAMPLES, STUDY, rows_of, write_sequencing_study
from tests.support import write

COMMON = {
    "sample_name": "S1",
    "organism": "Porites lobata",
    "collection_date": "2024-05-14",
    "geo_loc_name": "Belize",
}
PACKAGES = VariantFinder(built_in_profile("biosample"), ())


def sheet(*rows):
    lines = [list(rows[0]), *(row.values() for row in rows)]
    return "".join("\t".join(line) + "\n" for line in lines)


def exported(cli, text, to):
    write_sequencing_study(text=text)
    return cli("export", "study.mfd", "--to", to)


def back(cli, source, to, *flags):
    assert cli("import", source, "-o", "back.mfd", "--force", *flags).status == 0
    return cli("export", "back.mfd", "--to", to)


def test_plain_tags_get_the_spelling_of_ncbi(cli):
    done = exported(cli, STUDY, "biosample")
    assert done.out.startswith("# Attributes of 'Invertebrate; version 1.0' samples")
    assert "*sample_name\t*organism\t*collection_date\t*geo_loc_name\t*tissue" in done.out
    first, second = rows_of(done.out)
    assert first == COMMON | {
        "sample_name": "H1",
        "taxon_id": "104759",
        "geo_loc_name": "Belize: Carrie Bow Cay",
        "lat_lon": "16.80 N 88.08 W",
        "tissue": "branch tip",
        "isolate": "colony 7",
        "isolation_source": "reef flat",
        "tank_no": "007",
    }
    assert (second["geo_loc_name"], "lat_lon" in second) == ("Turkiye", False)
    assert "Sample" not in done.err


def test_a_library_has_its_files_by_name_and_the_terms_of_ncbi(cli):
    first, second = rows_of(exported(cli, STUDY, "sra").out)
    assert (first["filename"], first["filename2"]) == ("L1_R1.fq.gz", "L1_R2.fq.gz")
    assert (first["library_strategy"], first["platform"]) == ("RNA-Seq", "ILLUMINA")
    assert (second["sample_name"], second["instrument_model"]) == ("H2", "Illumina NovaSeq 6000")


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("20240514", "2024-05-14"),
        ("2024-05-14 09:30", "2024-05-14T09:30:00"),
        ("2024-05-14T23:30-06:00", "2024-05-15T05:30:00Z"),
        ("Not Collected", "not collected"),
    ],
)
def test_dates(cli, typed, written):
    done = exported(cli, STUDY.replace("Date 2024-05-14\n", f"Date {typed}\n"), "biosample")
    assert rows_of(done.out)[0]["collection_date"] == written


@pytest.mark.parametrize(
    ("to", "old", "new", "words"),
    [
        ("biosample", "@Sample-Isolate colony 9\n", "", '"H2" needs a @Sample-Isolate or -Breed'),
        ("biosample", "colony 9", "NA", '"NA" is no value for the archive (isolate'),
        ("biosample", "Tissue branch tip", "Tissue unknown", '"H1" needs a @Sample-Tissue'),
        ("biosample", "/2024-05-16", "/2024-05-12", "ends before it starts"),
        ("biosample", "/2024-05-16", "/2999-05-16", "in the future (collection_date"),
        ("biosample", "Turkiye", "Belise", "did you mean Belize?"),
        ("biosample", "@Sample-Longitude -88.08\n", "", "needs a @Sample-Longitude"),
        ("biosample", "-88.08", "missing", "half of the position is missing (lat_lon"),
        ("biosample", "@Sample H2", "@Sample H1", '"H1" is already the @Sample'),
        ("biosample", "@Sample H2", "@Sample \\#2", "without # at its start"),
        ("biosample", "TankNo", "CollectionDate", "collection_date is made from @Sample-Date"),
        ("biosample", "TankNo 007", "BioProject SUB123", "starts with PRJ"),
        ("sra", "Platform Illumina", "Platform PACBIO_SMRT", "no instrument of PACBIO_SMRT"),
        ("sra", "File L2_R1", "File other/L1_R1", '"L1_R1.fq.gz" is in @Library "L1" already'),
        ("sra", "Library-Sample H1", "Library-Sample H11", "did you mean H1"),
        ("sra", "Library-Sample H1", "Library-BioSample H1", "(biosample_accession"),
    ],
)
def test_what_ncbi_would_refuse_is_refused_by_name(cli, to, old, new, words):
    done = exported(cli, STUDY.replace(old, new), to)
    assert (done.status, done.out) == (1, "") and words in done.err


def test_twins_are_named_and_a_replicate_cures_them(cli):
    twin = "@Sample {}\n@Sample-Isolate colony 1\n@Sample-Date 2024\n@Sample-Title {}\n"
    text = SAMPLES + twin.format("T1", "One") + twin.format("T2", "Two")
    assert '"T2" differs from "T1" only in' in exported(cli, text, "biosample").err
    assert exported(cli, text + "@Sample-Replicate 2\n", "biosample").status == 0


def test_one_mistake_in_500_samples_is_one_message(cli):
    rows = [
        COMMON | {"sample_name": f"S{n}", "geo_loc_name": "Reef", "n": str(n)} for n in range(500)
    ]
    write({"a.tsv": sheet(*rows)})
    said = back(cli, "a.tsv", "biosample").err
    assert "Nothing was exported: 1 error," in said
    assert said.count("error[") == 1 and len(said.splitlines()) < 12
    assert (
        'in @Sample "S0"' in said
        and "geo_loc_name" in said
        and '499 more @Sample blocks: "S1"' in said
    )


def test_a_further_package_is_a_file_in_the_users_folder(cli):
    text = STUDY.replace("Invertebrate.1.0", "Plant.1.0")
    done = exported(cli, text, "biosample")
    assert done.status == 0 and done.err.count('rules of "Plant.1.0" are not known') == 1
    write({"Plant.1.0.toml": '[terms.Sample-GrowthProtocol]\nobligation = "mandatory"\n'})
    assert '"H1" needs a @Sample-GrowthProtocol' in exported(cli, text, "biosample").err
    text = text.replace("Corals\n", "Corals\n@AllSamples-GrowthProtocol In pots\n")
    assert rows_of(exported(cli, text, "biosample").out)[1]["growth_protocol"] == "In pots"
    write({"Plant.1.0.toml": "[terms.Sample-Age]\nobligaton = 1\n"})
    assert "Plant.1.0.toml:2" in exported(cli, text, "biosample").err


def test_a_package_cannot_name_a_file_in_another_folder(cli):
    write({"other/rules.toml": '[terms.Sample-Age]\nobligation = "mandatory"\n'})
    assert exported(cli, STUDY.replace("Invertebrate.1.0", "other/rules"), "biosample").status == 0


def test_each_package_gets_a_sheet_of_its_own(cli):
    microbe = "@Sample-Package Microbe\n@Sample-SampleType culture\n"
    assert "-o" in exported(cli, SAMPLES + microbe, "biosample").err
    assert cli("export", "study.mfd", "--to", "biosample", "-o", "sheets").status == 0
    sheets = {path.name: rows_of(path.read_text()) for path in Path("sheets").iterdir()}
    assert {name: [row["sample_name"] for row in rows] for name, rows in sheets.items()} == {
        "1-Invertebrate.1.0.biosample.tsv": ["H1"],
        "2-Microbe.1.0.biosample.tsv": ["H2"],
    }


def test_own_columns_come_back_even_where_they_look_like_our_tags(cli):
    own = {"16S primer": "515F", "%cover": "3,5", "date": "day 3", "latitude": "low", "path": "a/b"}
    row = (
        COMMON
        | own
        | {"ph": "8.10", "salt mM": "5", "δ13c": "-14", "assembly": "N/A", "note": '@x "q" # y'}
    )
    write({"a.tsv": sheet(row)})
    done = back(cli, "a.tsv", "biosample")
    assert rows_of(done.out) == [row] and "Left out" not in done.err


@pytest.mark.parametrize(
    ("cell", "written"),
    [("16.8°S, 88.080°E", "16.8 S 88.080 E"), ("-16.8, -88.08", "16.8 S 88.08 W"), ("16,80", None)],
)
def test_a_position_with_one_reading_is_repaired(cli, cell, written):
    write({"a.tsv": sheet(COMMON | {"lat_lon": cell})})
    done = back(cli, "a.tsv", "biosample")
    assert [row["lat_lon"] for row in rows_of(done.out)] == ([written] if written else [])
    assert written or "lat_lon" in done.err


def test_a_date_with_two_readings_needs_the_flag_and_no_tag(cli):
    write({"a.tsv": sheet(COMMON | {"collection_date": "05/03/2024"})})
    assert "could be 3 May or 5 March" in back(cli, "a.tsv", "biosample").err
    done = back(cli, "a.tsv", "biosample", "--date-order", "dmy")
    assert rows_of(done.out)[0]["collection_date"] == "2024-03-05"


def test_a_sheet_saved_with_semicolons_keeps_its_package(cli):
    remark = "# A template for 'Invertebrate; version 1.0' samples\n"
    write({"a.csv": remark + sheet(COMMON, COMMON).replace("\t", ";")})
    assert "@Sample-Package Invertebrate.1.0\n" in cli("import", "a.csv").out


def test_of_two_accessions_the_sheets_get_the_biosample(cli):
    lines = "@Sample H1\n@Sample-Accession SRS0000001\n@Sample-Accession SAMN01\n"
    for to in ("biosample", "sra"):
        done = exported(cli, STUDY.replace("@Sample H1\n", lines), to)
        assert rows_of(done.out)[0]["biosample_accession"] == "SAMN01"


def test_our_own_tables_are_not_taken_for_ncbis(cli):
    write({"a.mfd": "@Sample S1\n@Sample-SampleName x\n@Sample-Organism y\n"})
    cli("export", "a.mfd", "--to", "csv", "-o", "tables")
    assert "@Sample S1\n@Sample-SampleName x\n" in cli("import", "tables/Sample.csv").out


def test_the_runs_of_a_run_table_share_their_library_and_sample(cli):
    header = "Run,Assay Type,BioSample,Experiment,Library Name,Sample Name,Organism,Bases\n"
    rows = [
        "SRR000001,WGS,SAMN01,SRX000001,L,S,Porites,5",
        "SRR000002,WGS,SAMN01,SRX000001,L,S,Porites,7",
    ]
    write({"SraRunTable.txt": header + "\n".join(rows)})
    document = medford.loads(cli("import", "SraRunTable.txt").out)
    assert document.rows("Sample") == [{"value": "S", "Accession": "SAMN01", "Organism": "Porites"}]
    (library,) = document.rows("Library")
    assert library["Accession"] == ["SRR000001", "SRR000002", "SRX000001"]
    assert (library["Sample"], library["Bases"]) == ("S", ["5", "7"])


def test_ready_offers_the_archives_only_to_a_study_that_has_their_blocks(folder):
    def offered(text):
        return {"biosample", "sra", "ena"} & set(medford.ready(medford.loads(text)).destinations)

    assert offered("@Dataset Reef\n") == set()
    assert offered(SAMPLES) == {"biosample"}
    assert offered(SAMPLES + LIBRARIES) == {"biosample", "sra", "ena"}


def test_a_sample_of_an_older_file_stays_valid():
    old = "@Sample Nubbin\n@Sample-Date Second week\n@Sample-Depth shallow\n@Library numpy\n"
    assert medford.validate(medford.loads(old)).valid


class TestAgainstNcbi:
    @pytest.mark.parametrize("package", PACKAGES.built_in(), ids=lambda package: package.name)
    def test_a_package_requires_what_its_table_does(self, shared, package):
        with open(shared / f"schemas/ncbi/packages/{package.name}.csv", encoding="utf-8") as file:
            table = {name.removeprefix("bs-"): need for name, need, _ in csv.reader(file)}
        terms = PACKAGES.named(package.name).terms.values()
        required = {term.exported_as for term in terms if term.obligation == "mandatory"}
        common = {"sample_name", "sample_title", "geo_loc_name"}
        assert required == {name for name, need in table.items() if need == "Required"} - common
        groups = {}
        for name, need in table.items():
            if need.startswith("At least"):
                groups.setdefault(need, set()).add(name_key(name))
        ours = [{term.minor, *term.needed_unless} for term in terms if term.needed_unless]
        assert sorted(sorted(map(name_key, each)) for each in ours) == sorted(
            map(sorted, groups.values())
        )

    def test_the_lists_are_those_of_the_workbook(self, shared):
        lists = json.loads((shared / "schemas/ncbi/sra-lists.json").read_bytes())
        terms = {term.exported_as: term for term in built_in_profile("sra").terms.values()}
        assert terms["instrument_model"].choice_groups == lists.pop("instrument_model_by_platform")
        assert {name: list(terms[name].choices) for name in lists} == lists

    def test_each_template_names_its_package(self, cli, shared):
        for template in (shared / "schemas/ncbi/templates-2019").glob("*.tsv"):
            write({"a.tsv": template.read_text(encoding="utf-8").rstrip() + "\nS1\tOne\n"})
            package = template.stem.replace("4.0", "6.0")
            assert f"@Sample-Package {package}\n" in cli("import", "a.tsv").out

    @pytest.mark.parametrize(
        ("name", "to"),
        [
            ("Invertebrate.1.0", "biosample"),
            ("MIMS.me.host-associated.6", "biosample"),
            ("SRA_metadata", "sra"),
        ],
    )
    def test_real_workbooks_come_back_cell_for_cell(self, cli, shared, name, to):
        path = shared / f"corpus/archives/bermuda-corals/{name}.xlsx"
        book = openpyxl.load_workbook(path)
        rows = (book["SRA_data"] if to == "sra" else book.active).iter_rows(values_only=True)
        header, *rows = (row for row in rows if row[0] and not row[0].startswith("#"))

        def meant(cell):
            text = re.sub(r"°(?=[NW])", " ", " ".join(str(cell).split()))
            return text.replace("Not applicable", "not applicable")

        cells = [
            {key.lstrip("*"): meant(cell) for key, cell in zip(header, row, strict=True) if cell}
            for row in rows
        ]
        assert rows_of(back(cli, path, to).out) == cells

    def test_the_clownfish_lack_only_a_place(self, cli, shared):
        folder = shared / "corpus/archives/clownfish"
        typed = (
            (folder / "sra.tsv").read_text(encoding="utf-8").replace("\tIllumina\t", "\tILLUMINA\t")
        )
        assert rows_of(back(cli, folder / "sra.tsv", "sra").out) == rows_of(typed)
        said = back(cli, folder / "biosample.tsv", "biosample").err
        assert said.count("error[") == 1 and "geo_loc_name" in said

    def test_a_real_run_table(self, cli, shared):
        path = shared / "corpus/archives/acropora/SraRunTable.txt"
        with open(path, encoding="utf-8") as file:
            runs = list(csv.DictReader(file))
        document = medford.loads(cli("import", path).out)
        samples = {block.value: block for block in document.find("Sample")}
        assert len(document.find("Library")) == len({run["Experiment"] for run in runs})
        for run in runs:
            (library,) = (
                b for b in document.find("Library") if run["Run"] in b.values("Accession")
            )
            sample = samples[library.values("Sample")[0]]
            assert run["BioSample"] in sample.values("Accession")
            assert sample.values("CollectedBy") == [run["collected_by"].replace("\\,", ",")]


@pytest.mark.parametrize("profile", ["biosample", "ena"])
def test_one_taxon_id_for_two_organisms_is_an_error(folder, profile):
    def about_the_id(second):
        text = (
            "@AllSamples Urchins\n@AllSamples-TaxonID 7668\n"
            "@Sample A\n@Sample-Organism Strongylocentrotus purpuratus\n"
            f"@Sample B\n@Sample-Organism {second}\n"
        )
        write({"urchins.mfd": text})
        errors = medford.validate("urchins.mfd", profiles=[profile]).errors
        return [each for each in errors if "different organisms" in each.message]

    (error,) = about_the_id("Mesocentrotus franciscanus")
    assert error.line == 2 and 'Mesocentrotus franciscanus (@Sample "B")' in error.message
    assert about_the_id("Mesocentrotus franciscanus\n@Sample-TaxonID 1328066") == []
    assert about_the_id("strongylocentrotus purpuratus") == []


@pytest.mark.parametrize(
    ("organism", "is_doubted"),
    [
        ("A. sola", True),
        ('"', True),
        ("ditto", True),
        ("Porites sp.", False),
        ("Doto amyra", False),
    ],
)
def test_an_organism_that_is_not_written_out_is_doubted(cli, organism, is_doubted):
    done = exported(
        cli, STUDY.replace("Organism Porites lobata", f"Organism {organism}"), "biosample"
    )
    assert done.status == 0
    assert ("is not the full name of an organism" in done.err) == is_doubted


def test_a_sample_whose_longitude_lost_its_sign_is_doubted(cli):
    more = "".join(
        f"@Sample X{number}\n@Sample-Isolate x{number}\n@Sample-Date 2024-05-14\n"
        f"@Sample-Latitude 16.8\n@Sample-Longitude {longitude}\n"
        for number, longitude in enumerate(["-88.1", "88.2"])
    )
    done = exported(cli, STUDY + more, "biosample")
    assert done.status == 0 and done.err.count("seems to have lost the minus sign") == 1
    assert "@Sample-Longitude 88.2" in done.err


def test_a_sequenced_blank_can_overrule_what_the_samples_share(cli):
    blank = (
        "@Sample B\n@Sample-Organism blank sample\n@Sample-TaxonID 2582415\n"
        "@Sample-Date 2024-05-14\n@Sample-Isolate missing: control sample\n"
        "@Sample-Tissue missing: control sample\n"
    )
    done = exported(cli, STUDY + blank, "biosample")
    row = done.out.splitlines()[-1].split("\t")
    assert done.status == 0 and "blank sample" in row and "branch tip" not in row


def test_a_sample_that_no_library_names_is_doubted(cli):
    assert "no @Library names" not in exported(cli, STUDY, "sra").err
    done = exported(cli, STUDY.partition("@Library L2")[0], "sra")
    assert done.status == 0 and "no @Library names this sample" in done.err and "H2" in done.err
