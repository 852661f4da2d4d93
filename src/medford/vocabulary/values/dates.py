"""ISO 8601 dates and times, and what to say about the other ways people write them."""

import re
import time

from medford.diagnostics import Problem
from medford.diagnostics.wording import listed, quoted

_MONTHS = (
    "January February March April May June July August September October November December"
).split()
_TIME = (
    r"(?:(?:[01]\d|2[0-3])(?::?[0-5]\d(?::?(?:[0-5]\d|60)(?:[.,]\d+)?)?)?|24:00(?::00)?)"
    r"(?:Z|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?"
)
_DATE = re.compile(
    rf"(?!0000)(\d{{4}})(?:-(?:0[1-9]|1[0-2])|(-?)(\d\d)\2(\d\d)(?:[T ]{_TIME})?)?", re.ASCII
)
_is_early_in_month = re.compile(
    rf"[12]\d{{3}}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])(?:[T ]{_TIME})?", re.ASCII
).fullmatch
# For schemas, which cannot count the days of a month.
_LEAP_YEAR = "([0-9]{2}(0[48]|[2468][048]|[13579][26])|(0[48]|[2468][048]|[13579][26])00)"
_YEAR = "([1-9][0-9]{3}|0[1-9][0-9]{2}|00[1-9][0-9]|000[1-9])"
_MONTH_DAY = "(0[1-9]|1[0-2])~(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])~(29|30)|(0[13578]|1[02])~31"
_DAY = "|".join(
    f"{_YEAR}~({_MONTH_DAY})|{_LEAP_YEAR}~02~29".replace("~", dash) for dash in ("-", "")
)
DATE_PATTERN = f"{_YEAR}(-(0[1-9]|1[0-2]))?|({_DAY})([T ]{_TIME})?"
TIME_PATTERN = f"T?{_TIME}"
_DASHES = "[\u2010-\u2015\u2212]"
_WORD = "([0-9]{1,4}|[A-Z]{3,9})(?:ST|ND|RD|TH)?"
_TYPED = rf"{_WORD}(?:[-/.]|[.,]? ){_WORD}(?:[-/.]|[.,]? ){_WORD}(?:,?[T ]([0-9].*))?"


def is_date(value: str) -> bool:
    """Returns whether the value is an ISO 8601 year, month, real day, or day and time."""
    if _is_early_in_month(value):
        return True
    match = _DATE.fullmatch(value)
    return bool(match and (not match[3] or _is_day(int(match[1]), int(match[3]), int(match[4]))))


def w3c_form(value: str, *, keep_local_time: bool = False) -> str:
    """Returns a valid date in its W3CDTF form, and any other text as it is.

    W3CDTF has no time of day without a zone, so such a time is dropped unless
    `keep_local_time`.
    """
    match = _DATE.fullmatch(value)
    if match is None or not match[3]:
        return value
    day = f"{match[1]}-{match[3]}-{match[4]}"
    clock = re.search(r"[T ](\d\d):?(\d\d)?:?(\d\d)?([.,]\d+)?(Z|([+-]\d\d):?(\d\d)?)?$", value)
    if clock is None or not (clock[5] or keep_local_time) or clock[1] == "24" or clock[3] == "60":
        return day
    zone = f"{clock[6]}:{clock[7] or '00'}" if clock[6] else clock[5] or ""
    fraction = (clock[4] or "").replace(",", ".")
    return f"{day}T{clock[1]}:{clock[2] or '00'}:{clock[3] or '00'}{fraction}{zone}"


def check_date(value: str) -> Problem | None:
    """Returns what is wrong with a date and how to write it, or None if it is valid."""
    if is_date(value):
        return None
    shown = quoted(value)
    if iso := re.fullmatch(r"(\d{4})-(\d\d)(?:-(\d\d)([T ].*)?)?", value, re.ASCII):
        if not _is_day(int(iso[1]), int(iso[2]), int(iso[3] or 1)):
            return _invalid(
                f"{shown} is not in the calendar", "write year-month-day, as in 2024-05-14"
            )
        help = "write the 24-hour time with two digits each, as in 2024-05-14T09:30"
        return _invalid(f"the time of day in {shown} cannot be read", help)
    plain = re.sub(_DASHES, "-", value).upper()
    if is_date(plain):
        message = f"{shown} has a small letter or a typographic dash where a plain one belongs"
        return _invalid(message, f"write {plain}", plain)
    readings = _readings(plain)
    written = listed([_iso(*reading) for reading in readings])
    if len(readings) > 1:
        spoken = [f"{day} {_MONTHS[month - 1]}" for _, month, day in readings]
        problem = _invalid(
            f"{shown} could be {listed(spoken)} {readings[0][0]}", f"write {written}"
        )
        return problem._replace(readings=tuple(_iso(*reading) for reading in readings))
    certain = certain_date(value)
    written = certain or written
    help = f"write {written}" if written else "write it like 2024-05-14, 2024-05 or 2024"
    return _invalid(f"{shown} is not a date in year-month-day form", help, certain)


def check_period(value: str) -> Problem | None:
    """Returns what is wrong with a date, or with two that a slash joins, or None if it is valid."""
    start, _, end = value.partition("/")
    if not (is_date(start) and is_date(end)):
        return check_date(value)
    first, last = w3c_form(start)[:10], w3c_form(end)[:10]
    if first[: len(last)] > last:
        return _invalid(f"{quoted(value)} ends before it starts", "write the earlier date first")
    return None


def typed_dates(value: str) -> dict[str, str]:
    """Returns the ISO form of a day, perhaps with its time, for each order it can be read in.

    The orders are "ymd", "dmy" and "mdy".
    """
    match = re.fullmatch(_TYPED, re.sub(_DASHES, "-", value[:60]).upper())
    clock = match and match[4] and _clock(match[4])
    if match is None or (match[4] and not clock):
        return {}
    found = {}
    for order in ("ymd", "dmy", "mdy"):
        year, month, day = (match[order.index(letter) + 1] for letter in "ymd")
        number = int(month) if month.isdigit() else month_named(month)
        if (
            not (year + day).isdigit()
            or len(year) not in (2, 4)
            or max(len(day), len(str(number))) > 2
        ):
            continue
        if _is_day(_full_year(year), number, int(day)):
            date = _iso(_full_year(year), number, int(day))
            found[order] = f"{date}T{clock}" if clock else date
    return found


def certain_date(value: str) -> str | None:
    """Returns the ISO form if there is just one, and None if the order or century is a guess."""
    if month := re.fullmatch(r"([A-Za-z]{3,9})\.?,? ([0-9]{4})", value):
        year, number = _full_year(month[2]), month_named(month[1].upper())
        return _iso(year, number, 0) if year and number else None
    readings = set(typed_dates(value).values())
    return readings.pop() if len(readings) == 1 and re.search("[0-9]{4}", value) else None


def check_time(value: str) -> Problem | None:
    """Returns what is wrong with a time of day and how to write it, or None if it is valid."""
    if re.fullmatch(TIME_PATTERN, value, re.ASCII):
        return None
    written = _clock(value)
    help = f"write {written or 'it like 14:30 or 14:30:05, with Z or +02:00 for the zone'}"
    # 2:30 may be in the afternoon, and 14.50 may be fourteen and a half hours.
    is_certain = re.search("(?i)[ap]|^[0-9]+h", value)
    message = f"{quoted(value)} is not a 24-hour time of day"
    return _invalid(message, help, written if is_certain else None)


def _clock(value: str) -> str | None:
    clock = re.fullmatch(r"(\d{1,2})(?:[:.h](\d\d)(:\d\d)?)?\s?(?:([ap])\.?m\.?)?", value.lower())
    if clock is None or not (clock[2] or clock[4]):
        return None
    hour = int(clock[1])
    if clock[4] and hour <= 12:
        hour = hour % 12 + (12 if clock[4] == "p" else 0)
    written = f"{hour:02}:{clock[2] or '00'}{clock[3] or ''}"
    return written if re.fullmatch(_TIME, written, re.ASCII) else None


def _invalid(message: str, help: str, fix: str | None = None) -> Problem:
    return Problem("invalid-value", message, help, fix=fix)


def month_named(word: str) -> int:
    """Returns the number of the first month whose name, in capitals, starts so. It is 0 if none."""
    return next((n for n, name in enumerate(_MONTHS, 1) if name.upper().startswith(word)), 0)


def latest_short_year() -> int:
    """Returns the latest year that a year of two digits is taken to mean.

    Data lie in the past, but an embargo or a permit may end some years ahead.
    """
    return time.gmtime().tm_year + 10


def _full_year(digits: str) -> int:
    """Returns 0 for a year such as 0001, which is a slip or a program's stand-in for no date."""
    if len(digits) > 2:
        return 0 if digits.startswith("00") else int(digits)
    return latest_short_year() - (latest_short_year() - int(digits)) % 100


def _is_day(year: int, month: int, day: int) -> bool:
    is_leap = year % 4 == 0 and (year % 100 != 0 or year % 400 == 0)
    lengths = (31, 29 if is_leap else 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
    return year > 0 and 1 <= month <= 12 and 1 <= day <= lengths[month - 1]


def _iso(year: int, month: int, day: int) -> str:
    return f"{year:04}-{month:02}" + (f"-{day:02}" if day else "")


def _readings(value: str) -> list[tuple[int, int, int]]:
    """Each year, month and day that the text could mean; the day is 0 if it gives none."""
    parts = re.findall(r"[0-9]+|[A-Z]{3,}", value[:40])
    numbers = [part for part in parts if part.isdigit()]
    months = [
        n for n, name in enumerate(_MONTHS, 1) for part in parts if name.upper().startswith(part)
    ]
    if len(numbers) + len(months) != len(parts) or any(len(n) not in (1, 2, 4) for n in numbers):
        return []
    year_first = bool(numbers) and len(numbers[0]) == 4
    if len(months) == 1 and len(numbers) == 1:
        year = _full_year(numbers[0])
        return [(year, months[0], 0)] if year_first and year else []
    if len(months) == 1 and len(numbers) == 2:
        digits, day = numbers if year_first else numbers[::-1]
        options = [(digits, str(months[0]), day)]
    elif len(numbers) == 3 and not months:
        a, b, c = numbers
        options = [(a, b, c)] if year_first else [(c, a, b), (c, b, a)]
    else:
        return []
    dated = [(_full_year(digits), int(month), int(day)) for digits, month, day in options]
    return [reading for reading in dict.fromkeys(dated) if _is_day(*reading)]


def format_note(date_format: str) -> str:
    """Returns what a reader may not know of a date format in EML's notation, or empty text."""
    return "WWW is the month's name, such as Nov" if "WWW" in date_format else ""
