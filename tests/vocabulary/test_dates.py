import calendar
import re
import time

import pytest

from medford.vocabulary.values import dates
from tests.support import found


@pytest.mark.parametrize("year", [1, 4, 100, 400, 1900, 2000, 2023, 2024, 2100])
def test_the_days_are_those_of_the_calendar(year):
    for month in range(14):
        length = calendar.monthrange(year, month)[1] if 1 <= month <= 12 else 0
        for day in (0, 1, 28, 29, 30, 31, 32):
            for text in (f"{year:04}-{month:02}-{day:02}", f"{year:04}{month:02}{day:02}"):
                assert dates.is_date(text) == (1 <= day <= length), text
                assert bool(re.fullmatch(dates.DATE_PATTERN, text)) == (1 <= day <= length), text


@pytest.mark.parametrize(
    "typed", ["01/01/0001", "14/05/0000", "14 May 0019", "0019/05/14", "May 0000", "0000-05-14"]
)
def test_a_year_that_starts_with_two_zeros_is_not_taken_for_this_century(typed):
    problem = dates.check_date(typed)
    assert (problem.fix, problem.readings) == (None, ())
    assert not re.search("20(00|01|19)", problem.help)
    assert dates.typed_dates(typed) == {}


@pytest.mark.parametrize("typed", ["2019 May 14", "14 May 2019", "May 14 2019"])
def test_a_months_name_may_follow_the_year(typed):
    assert dates.check_date(typed).help == "write 2019-05-14"
    assert dates.check_date(f"({typed})").help == "write 2019-05-14"


def test_1900_was_no_leap_year_and_2000_was():
    assert found("@Date 1900-02-29\n@Date-Note n\n") == ["1 invalid-value"]
    assert found("@Date 2000-02-29\n@Date-Note n\n") == []


@pytest.mark.parametrize(
    ("typed", "w3c", "with_local_time"),
    [
        ("2024", "2024", "2024"),
        ("2024-05", "2024-05", "2024-05"),
        ("20240514", "2024-05-14", "2024-05-14"),
        ("2024-05-14 09", "2024-05-14", "2024-05-14T09:00:00"),
        ("2024-05-14T09:20Z", "2024-05-14T09:20:00Z", "2024-05-14T09:20:00Z"),
        ("20240514T092031,5-0330", "2024-05-14T09:20:31.5-03:30", "2024-05-14T09:20:31.5-03:30"),
        ("2024-05-14T09:20+02", "2024-05-14T09:20:00+02:00", "2024-05-14T09:20:00+02:00"),
        ("2024-05-14T24:00Z", "2024-05-14", "2024-05-14"),
        ("2016-12-31T23:59:60Z", "2016-12-31", "2016-12-31"),
    ],
)
def test_the_w3c_form(typed, w3c, with_local_time):
    assert dates.w3c_form(typed) == w3c
    assert dates.w3c_form(typed, keep_local_time=True) == with_local_time


@pytest.mark.parametrize(
    ("typed", "readings"),
    [
        ("5/6/2024", {"dmy": "2024-06-05", "mdy": "2024-05-06"}),
        ("05.06.07", {"ymd": "2005-06-07", "dmy": "2007-06-05", "mdy": "2007-05-06"}),
        ("14 May 2024 2:30 pm", {"dmy": "2024-05-14T14:30"}),
        ("Sept. 3rd, 1998", {"mdy": "1998-09-03"}),
        ("2024–5–14", {"ymd": "2024-05-14"}),
        ("14 May 2024 25:00", {}),
        ("29/2/1900", {}),
        ("spring", {}),
    ],
)
def test_each_order_that_a_date_can_be_read_in(typed, readings):
    assert dates.typed_dates(typed) == readings


@pytest.mark.parametrize(
    ("typed", "certain"),
    [
        ("Sept. 2016", "2016-09"),
        ("Spring 2016", None),
        ("21.6.2020", "2020-06-21"),
        ("5/5/2020", "2020-05-05"),
        ("5/6/2020", None),
        ("31/12/99", None),
    ],
)
def test_a_date_is_certain_if_it_has_one_reading_and_its_century(typed, certain):
    assert dates.certain_date(typed) == certain


NOT_ISO = "is not a date in year-month-day form"
ANY_DATE = "write it like 2024-05-14, 2024-05 or 2024"


@pytest.mark.parametrize(
    ("typed", "message", "help", "fix"),
    [
        ("2023-02-29", "is not in the calendar", "write year-month-day, as in 2024-05-14", None),
        ("2023-13", "is not in the calendar", "write year-month-day, as in 2024-05-14", None),
        (
            "2024-05-14T9:30",
            "cannot be read",
            "write the 24-hour time with two digits each, as in 2024-05-14T09:30",
            None,
        ),
        ("2024–05–14", "where a plain one belongs", "write 2024-05-14", "2024-05-14"),
        (
            "06/12/2020",
            "could be 12 June or 6 December 2020",
            "write 2020-06-12 or 2020-12-06",
            None,
        ),
        ("3 March 1998", NOT_ISO, "write 1998-03-03", "1998-03-03"),
        ("31/12/99", NOT_ISO, "write 1999-12-31", None),
        ("spring", NOT_ISO, ANY_DATE, None),
    ],
)
def test_what_is_said_of_a_wrong_date(typed, message, help, fix):
    problem = dates.check_date(typed)
    assert f'"{typed}"' in problem.message and problem.message.endswith(message)
    assert (problem.code, problem.help, problem.fix) == ("invalid-value", help, fix)


@pytest.mark.parametrize(
    ("typed", "written", "fix"),
    [
        ("2:30 pm", "14:30", "14:30"),
        ("12 AM", "00:00", "00:00"),
        ("12:05:09 p.m.", "12:05:09", "12:05:09"),
        ("9h05", "09:05", "09:05"),
        ("2:30", "02:30", None),
        ("25:00", "it like 14:30 or 14:30:05, with Z or +02:00 for the zone", None),
    ],
)
def test_what_is_said_of_a_wrong_time(typed, written, fix):
    problem = dates.check_time(typed)
    assert problem.message == f'"{typed}" is not a 24-hour time of day'
    assert (problem.help, problem.fix) == (f"write {written}", fix)


@pytest.mark.parametrize(
    ("typed", "help"),
    [
        ("March of 1998", "write 1998-03"),
        ("1998 March", "write 1998-03"),
        ("1998 March 3", "write 1998-03-03"),
        ("3 March 98", "write 1998-03-03"),
        ("March 3, 98", "write 1998-03-03"),
        ("98 March", ANY_DATE),
        ("1998_3_4", "write 1998-03-04"),
        ("1998 3", ANY_DATE),
        ("3 4 5 March", ANY_DATE),
        ("March April 1998", ANY_DATE),
        ("3 March April 1998", ANY_DATE),
        ("late March 1998", ANY_DATE),
        ("3/4/998", ANY_DATE),
        ("٢٠٢٤-١٣", ANY_DATE),
    ],
)
def test_the_date_that_is_suggested(typed, help):
    assert dates.check_date(typed).help == help


def test_two_readings_are_offered_and_neither_is_a_fix():
    problem = dates.check_date("6/12/2020")
    assert (problem.readings, problem.fix) == (("2020-06-12", "2020-12-06"), None)


def test_the_fault_is_put_on_the_right_part():
    assert "time of day" in dates.check_date("2024-02-29T9:30").message
    assert dates.check_date("2024-05-14t09:30").fix == "2024-05-14T09:30"


@pytest.mark.parametrize("typed", ["3 May June", "3/4/998", "003 May 1998", "14 May 2024 9"])
def test_a_part_of_the_wrong_length_or_kind_gives_no_reading(typed):
    assert dates.typed_dates(typed) == {}


@pytest.mark.parametrize("typed", ["noon", "7", "1٤:3٠"])
def test_no_time_is_made_up(typed):
    assert dates.check_time(typed).help.startswith("write it like 14:30")


@pytest.mark.parametrize(("typed", "written"), [("12.30", "12:30"), ("13:05 am", "13:05")])
def test_only_a_twelve_hour_time_is_moved(typed, written):
    assert dates.check_time(typed).help == f"write {written}"


def test_a_short_year_is_at_most_ten_years_ahead(monkeypatch):
    monkeypatch.setattr(time, "gmtime", lambda: time.strptime("2024", "%Y"))
    assert dates.typed_dates("31/12/34")["dmy"] == "2034-12-31"
    assert dates.typed_dates("31/12/35")["dmy"] == "1935-12-31"
    assert dates.typed_dates("31/12/0100")["dmy"] == "0100-12-31"
