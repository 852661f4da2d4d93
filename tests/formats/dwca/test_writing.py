import json

import pytest
from lxml import etree

import medford
from medford.formats.dwca import terms
from medford.formats.registry import writer_named
from tests.formats.samples import EVIDENCE, rich_study

SHARED = "@AllOccurrences all\n@AllOccurrences-BasisOfRecord HumanObservation\n"
DIVE = "@Event dive1\n@Event-EventDate 2024-05-14\n@Event-DecimalLatitude -17.48\n"


def occurrence(name="c1", **minors):
    usual = {"ScientificName": "Porites", "BasisOfRecord": "HumanObservation", "EventDate": "2024"}
    lines = [f"@Occurrence-{minor} {value}\n" for minor, value in (usual | minors).items() if value]
    return f"@Occurrence {name}\n" + "".join(lines)


def table(folder, text, **held):
    (folder / "t.csv").write_text(text, encoding="utf-8")
    held = {"sp": "scientificName", "date": "eventDate"} | held
    parameters = "".join(f"@Parameter {name}\n@Parameter-Term {t}\n" for name, t in held.items())
    return f"{SHARED}@Data_Primary t\n@Data_Primary-Path t.csv\n{parameters}"


def test_the_profile_has_the_terms_of_gbif_and_obis(shared):
    files = {"Event": "dwc_event*", "Occurrence": "dwc_occurrence*", "Measurement": "extended*"}
    for kind, pattern in files.items():
        definition = etree.parse(next((shared / "schemas/dwc").glob(pattern)))
        ours = {term.uri for term in terms.terms_of(kind).values() if term.name != "eventID"}
        assert ours == {uri for uri in definition.xpath("//@qualName") if "/eventID" not in uri}
        assert terms.ROW_TYPES[kind] == definition.getroot().get("rowType")


class TestBlocks:
    def test_events_are_the_core_if_every_occurrence_names_one(self, export):
        measured = "@Measurement width\n@Measurement-OccurrenceID c1\n"
        written = export(DIVE + occurrence(EventID="@Event{dive1}", EventDate="") + measured)
        assert written.core == "Event" and written.column("eventID") == ["dive1"]
        assert written.tables["ExtendedMeasurementOrFact"] == [
            {"id": "dive1", "measurementType": "width", "occurrenceID": "c1"}
        ]

    def test_otherwise_an_occurrence_repeats_what_its_events_say(self, export):
        below = "@Event t1\n@Event-ParentEventID dive1\n@Event Bleaching of 2016\n"
        written = export(DIVE + below + occurrence(EventID="t1", EventDate="") + occurrence("c2"))
        assert written.core == "Occurrence"
        assert written.column("eventDate") == ["2024-05-14", "2024"]
        assert "no place for them: @Event (line 6)" in written.said

    def test_shared_values_yield_to_those_of_the_row_and_its_event(self, export):
        shared = "@AllOccurrences a\n@AllOccurrences-EventDate 1999\n@AllOccurrences-Sex male\n"
        rows = occurrence(EventID="dive1", EventDate="") + occurrence(
            "c2", EventID="dive1", Sex="f"
        )
        written = export(shared + DIVE + rows)
        assert written.column("eventDate") == ["", "2024"]
        assert written.column("sex") == ["male", "f"]

    def test_own_tags_go_along_and_are_named(self, export):
        own = "@Occurrence-Width 41\n@Occurrence-Width-Unit cm\n@Occurrence-Note one\n  two\n"
        written = export(occurrence(Bleached='"very"') + own)
        assert json.loads(written.column("dynamicProperties")[0]) == {"Bleached": '"very"'}
        assert written.column("measurementUnit", "ExtendedMeasurementOrFact") == ["cm"]
        assert written.column("occurrenceRemarks") == ["one two"]
        assert "as measurements: Width" in written.said and "Left out" not in written.said

    @pytest.mark.parametrize("date", ["2007-11-13/15", "2007-11-13T10:00/11:30", "2007/2008-02"])
    def test_a_period_may_have_a_short_end(self, export, date):
        assert export(occurrence(EventDate=date)).column("eventDate") == [date]

    @pytest.mark.parametrize(
        ("text", "words"),
        [
            (occurrence(BasisOfRecord=""), '"c1": there is no basisOfRecord'),
            (occurrence(BasisOfRecord="seen"), "BasisOfRecord"),
            (occurrence(EventDate="unknown"), "there is no eventDate"),
            (occurrence(EventDate="2007-11-13/12"), "ends before it starts"),
            (occurrence(EventDate="2007-11-13/31"), "neither a date nor a period"),
            (occurrence(DecimalLongitude="190"), "DecimalLongitude"),
            (occurrence() + occurrence("C1"), "the occurrenceID is repeated"),
            (DIVE + occurrence(EventID="dive2"), 'would drop the row, as with "dive2"'),
            (occurrence() + "@Measurement depth\n", "there is no occurrenceID"),
            ("@Dataset Nothing\n", "there is no occurrence to send"),
        ],
    )
    def test_what_gbif_would_refuse_is_refused(self, refusal, text, words):
        said = refusal(text)
        assert words in said and said.count("error[") == 1

    @pytest.mark.parametrize(
        ("text", "words"),
        [
            (occurrence(), "no decimalLatitude, so OBIS would drop"),
            (occurrence(DecimalLatitude="0", DecimalLongitude="0.0"), "are 0"),
            (occurrence(EventDate="2999"), "in the future"),
            (occurrence(MinimumDepthInMeters="10", MaximumDepthInMeters="9"), "is greater"),
            (occurrence(IndividualCount="0", OccurrenceStatus="present"), "contradict"),
            (DIVE + "@Event-ParentEventID cruise\n", "names no event"),
            (DIVE + "@Event-ParentEventID dive1\n", "a part of itself"),
            ("@Dataset A\n@Dataset-License MIT\n" + occurrence(), "do not take the licence"),
        ],
    )
    def test_doubts_are_warnings(self, export, text, words):
        assert words in export(text).said

    def test_a_mistake_of_many_blocks_is_one_message(self, refusal):
        said = refusal("".join(occurrence(f"c{n}", EventDate="") for n in range(50)))
        assert said.count("error[") == 1 and "45 more" in said and "@None" not in said

    def test_every_run_gives_the_same_bytes(self, export, folder):
        export(occurrence())
        first = (folder / "out.zip").read_bytes()
        export()
        assert (folder / "out.zip").read_bytes() == first


class TestTables:
    def test_values_take_their_standard_form_and_identifiers_do_not(self, export, folder):
        text = "sp;date;lat;occurrenceID;countryCode\nAus;14.05.2024;-17,5;1,50;NA\nBus;15.05.2024;NA;2,50;ZA\n"  # noqa: E501
        written = export(table(folder, text, lat="http://rs.tdwg.org/dwc/terms/decimalLatitude"))
        assert written.column("eventDate") == ["2024-05-14", "2024-05-15"]
        assert written.column("decimalLatitude") == ["-17.5", ""]
        assert written.column("occurrenceID") == ["1,50", "2,50"]
        assert written.column("countryCode") == ["NA", "ZA"]

    def test_a_lost_minus_sign_is_named_with_its_row(self, export, folder):
        rows = (f"Aus,2024-05-14,34.4,{lon}\n" for lon in ("-119.7", "119.7", "-119.7", "-119.9"))
        text = "sp,date,lat,lon\n" + "".join(rows)
        said = export(table(folder, text, lat="decimalLatitude", lon="decimalLongitude")).said
        assert "row 3 of t.csv: the decimalLongitude seems to have lost the minus sign" in said

    def test_no_status_for_all_rows_is_offered_beside_counts(self, export, folder):
        text = "sp,date,n\nAus,2024-05-14,0\nBus,2024-05-14,NA\n"
        said = export(table(folder, text, n="individualCount")).said
        assert "fill in the row's count" in said and "-OccurrenceStatus present" not in said

    def test_a_column_for_each_species_is_explained(self, refusal):
        said = refusal("@Parameter site\n@Parameter Porites lobata\n@Parameter Porites rus\n")
        assert "a column for each species" in said

    def test_made_identifiers_outlast_sorting_and_new_rows(self, export, folder):
        first = export(table(folder, "sp,date\nAus,2024-05-14\nBus,2024-05-14\n"))
        text = "sp,date\nCus,2024-05-14\nBus,2024-05-14\nAus,2024-05-14\nAus,2024-05-14\n"
        second = export(table(folder, text)).column("occurrenceID")
        assert first.column("occurrenceID") == [second[2], second[1]] and len(set(second)) == 4
        assert "The occurrenceID of rows 2-3 of t.csv was made" in first.said

    def test_a_made_identifier_does_not_depend_on_how_a_value_is_spelt(self, export, folder):
        found = set()
        for row in ("Aus bus,2024-05-14,-17.50", "Aus\xa0bus,14 May 2024,-1.75E+01"):
            written = export(table(folder, f"sp,date,lat\n{row}\n", lat="decimalLatitude"))
            assert written.column("decimalLatitude")[0].startswith("-17.5")
            found.update(written.column("occurrenceID"))
        # Identifiers get published, so the way in which they are made must never change.
        assert found == {"urn:uuid:84621c56-3f84-5779-9268-92bb11c914fa"}

    def test_a_count_of_zero_is_an_absence(self, export, folder):
        text = "sp,date,n\nAus,2024-05-14,0\nBus,2024-05-14,3.0\nCus,2024-05-14,NA\n"
        written = export(table(folder, text, n="individualCount"))
        assert written.column("occurrenceStatus") == ["absent", "present", ""]
        assert written.column("individualCount") == ["0", "3", ""]
        assert "absent where the amount is 0, as in row 2 of t.csv" in written.said

    def test_other_columns_go_along_or_are_named(self, export, folder):
        text = "sp,date,group,size,secret,habitat\nAus,2024-05-14,control,4,x,reef\n"
        more = "@Parameter group\n@Parameter size\n@Parameter-Units cm\n"
        written = export(table(folder, text, habitat="none") + more)
        assert written.column("group") == written.column("habitat") == [""]
        assert written.column("dynamicProperties") == ['{"group": "control"}']
        assert written.column("measurementValue", "ExtendedMeasurementOrFact") == ["4"]
        assert 'left out: "secret" and "habitat"' in written.said

    def test_a_table_of_events_is_tied_to_one_of_occurrences(self, export, folder):
        (folder / "e.csv").write_text("eventID,eventDate\nd1,2024-05-14\n")
        (folder / "o.csv").write_text("eventID,scientificName\nd1,Aus\n")
        files = "@Data_Primary e.csv\n@Data_Primary o.csv\n"
        names = "@Parameter eventID\n@Parameter eventDate\n@Parameter scientificName\n"
        written = export(SHARED + files + names)
        assert written.core == "Event" and written.column("id") == ["d1"]

    @pytest.mark.parametrize(
        ("cells", "term", "words"),
        [
            (["1", "95", "96"], "decimalLatitude", "rows 3-4 of t.csv: the decimalLatitude is"),
            (["a", "", "b"], "occurrenceID", "row 3 of t.csv: there is no occurrenceID"),
            (["a", "b", "a"], "occurrenceID", "rows 2 and 4 of t.csv: the occurrenceID is"),
            (["1", "2", "3"], "decimalLatitud", "did you mean decimalLatitude"),
            (["1", "2", "3"], "minimumDepthInMeters\n@Parameter-Units ft", "is in metres"),
            (["01/02/2024", "03/09/2023", "02/01/2021"], "dateIdentified", "in two ways"),
        ],
    )
    def test_a_mistake_is_named_by_ready_and_export(self, refusal, folder, cells, term, words):
        text = "sp,date,x\n" + "".join(f"Aus,2024-05-14,{cell}\n" for cell in cells)
        assert words in refusal(table(folder, text, x=term))
        assert words in medford.ready("a.mfd").destinations["dwca"].errors[0].message + "".join(
            each.help for each in medford.ready("a.mfd").destinations["dwca"].errors
        )

    def test_ready_asks_for_the_terms_of_a_table_and_not_for_a_block(self, cli, folder):
        (folder / "a.mfd").write_text("@Dataset Fishes\n@Parameter species\n")
        said = cli("ready", "a.mfd", "--profile", "dwca").out
        assert "@Parameter-Term scientificName" in said and "@Occurrence [..]" not in said

    def test_a_term_for_a_column_that_is_not_there_is_refused(self, refusal, folder):
        text = table(folder, "sp,date\nAus,2024-05-14\n", lat="decimalLatitude")
        assert 'no data table has the column "lat"' in refusal(text)


class TestPhotos:
    IMAGE = "@Image IMG 1\n@Image-Path absent.jpg\n@Image-Date 2024-05-14 09:20\n@Image-Site S4\n"

    def test_a_photo_is_an_occurrence_at_its_site(self, export):
        site = "@Region S4\n@Region-Latitude -17.48\n@Region-Longitude -149.83\n"
        shown = "@Image-Coral Porites lobata\n@Image-Coverage 6.2 %\n@Image-Quadrant 2\n"
        written = export(site + self.IMAGE + shown)
        assert written.tables["Occurrence"] == [
            {
                "id": "IMG_1:Porites_lobata",
                "occurrenceID": "IMG_1:Porites_lobata",
                "scientificName": "Porites lobata",
                "basisOfRecord": "MachineObservation",
                "occurrenceStatus": "present",
                "eventDate": "2024-05-14T09:20:00",
                "locality": "S4",
                "decimalLatitude": "-17.48",
                "decimalLongitude": "-149.83",
                "organismQuantity": "6.2",
                "organismQuantityType": "percent cover",
                "dynamicProperties": '{"Image": "IMG 1", "Quadrant": "2"}',
            }
        ]
        for words in ("occurrenceID was made", "MachineObservation", "present", "@Region that"):
            assert words in written.said

    def test_one_cover_is_not_given_to_each_of_several_species(self, export):
        written = export(self.IMAGE + "@Image-Coral Aus, Bus; Cus Dana, 1846\n@Image-Coverage 9%\n")
        assert written.column("scientificName") == ["Aus", "Bus", "Cus Dana, 1846"]
        assert written.column("organismQuantity") == ["", "", ""]

    def test_each_species_may_have_its_own_cover(self, export):
        shown = "@Image-Species Aus\n@Image-Coverage 0%\n@Image-Species Bus\n@Image-Coverage 4%\n"
        written = export(SHARED + self.IMAGE + shown)
        assert written.column("occurrenceStatus") == ["absent", "present"]
        assert written.column("basisOfRecord") == ["HumanObservation"] * 2

    def test_a_name_has_its_own_identifier_and_no_count_of_another(self, export):
        species = "@Species Aus\n@Species-TaxonID 12\n@Species-TaxonID-Scheme WoRMS\n"
        species += "@Species Bus\n@Species-TaxonID 34\n@Species-TaxonID-Scheme ITIS\n"
        written = export(species + self.IMAGE + "@Image-Coral Aus; Bus\n@Image-IndividualCount 3\n")
        assert written.column("scientificNameID") == ["urn:lsid:marinespecies.org:taxname:12", ""]
        assert written.column("individualCount") == ["", ""]

    def test_a_photo_without_a_date_is_refused(self, refusal):
        assert "@Image-Date 2024" in refusal("@Image a\n@Image-Coral Aus\n")


def test_a_study_without_occurrences_is_not_troubled(folder):
    (folder / "a.mfd").write_text("@Dataset A\n@Event Storm\n@Event-EventDate last spring\n")
    assert "dwca" not in medford.ready("a.mfd").destinations
    (folder / "a.mfd").write_text("@Occurrence Rare\n@Occurrence-DecimalLatitude north\n")
    assert not medford.validate("a.mfd").diagnostics


RICH = """@Dataset Corals
@Dataset-Abstract One.

Two.
@Dataset-License CC-BY-NC-4.0
@Dataset-Rights Ask first
@Dataset-DOI 10.1234/abc
@Dataset-ID local-7
@Dataset-Version 2
@Dataset-Note A remark
@Dataset-Start 2024-05-14T09:00
@Dataset-End 2024-06
@Dataset-Maintenance Yearly
@Dataset-Publisher Example Station
@Contributor Ilse Marwick
@Contributor-Role Corresponding Author, Diver
@Contributor-Email ilse@example.org
@Contributor-ORCID 0000-0002-1825-0097
@Contributor-Address First Street
@Contributor-Address Second Street
@Keyword coral
@Keyword-Language en
@Region Lagoon
@Region-Latitude 1
@Region-Longitude 2
@Region-MinimumAltitude 1
@Region-MaximumAltitude 2
@Taxonomy Porites
@Species Porites lobata
@Species-TaxonID https://example.org/207225
@Instrument Camera
@Project Reefs
@Project-Support Grant A
@Project-Support Grant B
@Project Other
@Project-Design Paired
@Funding Example Foundation
@Paper_Primary A paper
@Paper_Primary-DOI 10.1234/p
@PreferredCitation Marwick 2024, Corals
@Data_Ref Reads
@Data_Ref-URI https://example.org/reads.zip
"""


@pytest.mark.parametrize("about", ["", RICH])
def test_both_schemas_accept_it(export, shared, about):
    written = export(about + occurrence())
    for name, tree in (("meta", written.meta), ("eml", written.eml)):
        etree.XMLSchema(file=str(shared / f"schemas/dwc/{name}-offline.xsd")).assertValid(tree)


def test_what_gbif_has_no_place_for_is_named(export):
    written = export(RICH + occurrence())
    assert written.eml.find(".//ulink").get("url").endswith("by-nc/4.0/legalcode")
    assert written.eml.findtext(".//creator/userId") == "0000-0002-1825-0097"
    assert written.eml.xpath("//taxonRankValue/text()") == ["Porites", "Porites lobata"]
    assert written.eml.findtext(".//gbif/citation") == "Marwick 2024, Corals"
    lost = written.said.partition("no place for them")[2]
    for tag in ("Species-TaxonID", "Address (line 20)", "MinimumAltitude", "Project-Design"):
        assert tag in lost
    assert "2024 as the year of publication" in written.said


def test_the_eml_holds_the_facts_that_it_claims(export, folder, shared):
    written = export((folder / rich_study()).read_text(encoding="utf-8") + "\n" + occurrence())
    etree.XMLSchema(file=str(shared / "schemas/dwc/eml-offline.xsd")).assertValid(written.eml)
    text = etree.tostring(written.eml, encoding="unicode")
    claimed = writer_named("dwca").holds.keys() - {"columns"}
    assert [fact for fact in claimed if EVIDENCE[fact] not in text] == []
