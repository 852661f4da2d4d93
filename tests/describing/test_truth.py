"""Ranges, dates, boxes and units come only from what was understood."""

import pytest

from medford.tables.quantities import unit_at_end
from tests.describing.data_files import photo
from tests.describing.drafts import blocks, column, described, lines, names, span

COUNTS = {"counts.csv": "date,n\n2023-06-01,1\n2023-06-09,2\n"}


def period():
    return lines("Dataset").get("Start"), lines("Dataset").get("End")


@pytest.mark.parametrize(
    ("files", "warning"),
    [
        ({"log.csv": "time,t\n2000-01-01 00:00,1\n2000-01-09 00:00,2\n"}, "clock that was not set"),
        ({"a.jpg": photo("2000:01:03 00:10:00")}, "clock"),
        ({"lunar_calendar.csv": "date,phase\n2021-02-03,full\n"}, '"calendar" in the file'),
        ({"a.csv": "Calib.Date,n\n20220203,1\n"}, '"calib" in the heading'),
        ({"a.csv": "visit,n\n2023-06-02,1\n2203-06-03,2\n"}, "lies in the future"),
        ({"a.csv": "date,n\nspring,1\nautumn,2\n"}, '"date" could not be read as dates'),
        ({"a.csv": "seen,n\n03/04/2021,1\n05/06/2021,2\n"}, "seen"),
    ],
)
def test_dates_that_stay_out_of_the_period_are_named(cli, files, warning):
    assert warning in described(cli, COUNTS | files)
    assert period() == ("2023-06-01", "2023-06-09")


def test_an_unset_clock_stays_out_of_a_shared_range(cli):
    described(cli, COUNTS | {"other.csv": "date,n\n2000-01-01,1\n2000-01-09,2\n"})
    assert span("date", "counts.csv") == ("2023-06-01", "2023-06-09")
    assert span("date", "other.csv") == (None, None)


@pytest.mark.parametrize("last", ["2021-12-31", "2000-12-31"])
def test_a_record_that_really_starts_in_2000_is_kept(cli, last):
    files = {"a.csv": f"date,n\n2000-01-01,1\n{last},2\n", "b.csv": "day,n\n2001-03-04,1\n"}
    described(cli, COUNTS | files)
    assert period()[0] == "2000-01-01"


def test_like_tables_settle_the_order_of_day_and_month(cli):
    files = {"a.csv": "Date,t\n9/10/2019,1\n", "b.csv": "Date,t\n9/25/2019,1\n"}
    assert "month first, because that is the only way to read those of b.csv" in described(
        cli, files
    )
    assert period() == ("2019-09-10", "2019-09-25")
    described(cli, {"c.csv": "Date,t\n26/9/2019,1\n"}, "--force")
    assert period() == ("2019-09-25", "2019-09-26")


def test_an_entry_that_is_no_number_is_noted(cli):
    described(cli, {"a.csv": "id,size\na,1\nb,dead\nc,3\nd,2\n"})
    assert span("size", "a.csv") == ("1", "3")
    assert '"dead"' in column("size", "a.csv")["Note"]


def test_a_table_too_long_to_read_has_no_range_and_says_so(cli, monkeypatch):
    from medford.describing.extractors import table
    from medford.tables import TableOptions

    monkeypatch.setattr(table, "_HEAD", TableOptions(head_cells=100))
    assert "too long" in described(cli, {"a.csv": "a,b\n" + "1,2\n" * 500})
    assert span("a", "a.csv") == (None, None) and "Rows" not in lines("Data")


def test_a_pointer_of_git_lfs_is_no_table(cli):
    pointer = "version https://git-lfs.example/spec/v1\noid sha256:ab\nsize 12\n"
    assert "git lfs pull" in described(cli, {"a.csv": pointer})
    assert names("Parameter") == []


@pytest.mark.parametrize(
    "table",
    [
        "site,source_lat,source_lon\na,-17.5,-149.8",
        "site,decimalLatitude,decimalLongitude\na,-17.5,-149.8",
        "site,Lat (S),Long (W)\na,17.5,149.8",
        "site,Latitude (°N),Longitude (°E)\na,-17.5,210.2",
        "site,lat,lon\na,17°30'S,149°48'W",
        "site,lat,lon\na,S 17 30.0,W 149 48.0",
        "site,lat,lon\na,17.5 S,149.8 W",
        "site,lat,lon,lat_error,lon_error\na,-17.5,-149.8,3,4",
        "site,lat,lon\na,-17.5,-149.8\nb,-999,-999",
    ],
)
def test_positions_in_any_usual_form(cli, table):
    assert described(cli, {"a.csv": table}) == ""
    assert list(lines("Region").values()) == ["-17.5", "-17.5", "-149.8", "-149.8"]


def test_a_position_that_lost_its_sign_is_named_and_left_out(cli):
    table = "lat,lon\n25.1,-80.3\n25.2,-80.2\n25.3,80.1\n25.4,-80.4\n"
    said = described(cli, {"a.csv": table})
    assert "row 4, where a minus sign seems to be lost, as in the longitude 80.1" in said
    assert list(lines("Region").values()) == ["25.4", "25.1", "-80.2", "-80.4"]


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ("site,lat_lon\na,17.5 S 149.8 W\n", '"lat_lon" could not be read'),
        ("plate,lat_mm,long_mm\n1,12.5,40.1\n", ""),
    ],
)
def test_what_gives_no_box(cli, table, warning):
    said = described(cli, {"a.csv": table})
    assert warning in said and bool(said) == bool(warning)
    assert names("Region") == []


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("depth_m", "m"),
        ("Extract.Weight.g", "g"),
        ("Temp_C", "°C"),
        ("temp_deg_C", "°C"),
        ("DO.mg.L", "mg/L"),
        ("pH.MV", "mV"),
        ("cover_pct", "%"),
        ("site_C", ""),
        ("cells_cm2", ""),
        ("chla.ug.cm2", ""),
        ("mass_mg_g", ""),
        ("temp_min", ""),
        ("weight_per_g", ""),
        ("calcification.umol.cm2.hr", ""),
    ],
)
def test_a_unit_at_the_end_of_a_heading_counts_only_if_it_is_certain(heading, unit):
    assert unit_at_end(heading) == unit


def test_species_come_from_latin_names_only(cli):
    table = "Species,n\nPorites_lobata,1\nP. lobata,2\nBlue tang,3\nAcropora sp.,4\n"
    described(cli, {"a.csv": table})
    assert names("Species") == ["Porites lobata"]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Year,Month,Day,n\n2019,3,4,1\n2024,11,6,2\n", ("2019-03-04", "2024-11-06")),
        ("Year,Month,Moon,Day\n2022,Oct,full,0\n2023,June,new,1\n", ("2022-10", "2023-06-09")),
        ("Year,Month,n\n2023,6,1\n", ("2023-06-01", "2023-06-09")),
        ("Author,Year\nQuill,1987\n", ("2023-06-01", "2023-06-09")),
    ],
)
def test_dates_in_several_columns_count(cli, table, expected):
    described(cli, COUNTS | {"a.csv": table})
    assert period() == expected


def test_a_stray_year_and_an_impossible_ph_are_pointed_out(cli):
    rows = "".join(f"2023-06-{day},-48.{day}\n" for day in range(10, 22))
    said = described(cli, {"a.csv": f"day,pH\n{rows}2003-06-22,-50\n"})
    assert '2003-06-22 in "day" lies years from' in said and '"pH" runs from -50 to -48.10' in said


def test_names_that_get_no_species_block_are_listed(cli):
    cells = ["Porites lobata", "porites lobata", "Sebastes sp.", "Pocillopora cf. effusa", "NA"]
    said = described(cli, {"a.csv": "id,species\n" + "".join(f"1,{each}\n" for each in cells)})
    assert 'leaves out "Pocillopora cf. effusa" and "Sebastes sp." in "species"' in said
    assert [block.value for block in blocks("Species")] == ["Porites lobata"]


def test_codes_for_species_cause_no_warning(cli):
    assert described(cli, {"a.csv": "id,species\n1,PLOB\n2,PMEA\n"}) == ""


@pytest.mark.parametrize("heading", ["GPS", "Coordinates", "position"])
def test_two_angles_in_one_cell_are_not_passed_over_in_silence(cli, heading):
    said = described(cli, {"a.csv": f'site,{heading}\na,"38.3181, -123.0733"\n'})
    assert f'the positions in "{heading}" could not be read' in said
    assert not blocks("Region")


def test_dates_of_laboratory_work_are_not_the_studys_period(cli):
    said = described(cli, {"a.csv": "id,Date collected,Date extracted\n1,2024-06-03,2024-08-01\n"})
    assert '"Date extracted" were not counted' in said
    assert lines("Dataset")["End"] == "2024-06-03"


def test_a_date_in_the_future_does_not_cost_the_columns_other_dates(cli):
    said = described(cli, {"a.csv": "date,n\n2025-06-03,1\n2025-07-02,2\n2205-07-02,3\n"})
    assert "2205-07-02" in said
    assert lines("Dataset")["End"] == "2025-07-02"
