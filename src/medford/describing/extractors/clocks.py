"""Tells a real date from what an instrument shows when nobody has set its clock."""

from datetime import datetime, timedelta

# After losing power, a clock starts again from the first of January in one of these years.
_FIRST_YEARS = (1900, 1904, 1970, 1980, 2000)
# It runs on from there, and a time zone can put it on the day before.
_AFTER_A_RESET = (timedelta(days=-1), timedelta(days=7))


def is_unset(moment: datetime) -> bool:
    """Returns whether a time lies in the future, or in the week after a clock's first day."""
    moment = moment.replace(tzinfo=None)
    if moment.year < _FIRST_YEARS[0] or moment > datetime.now() + timedelta(days=2):
        return True
    earliest, latest = _AFTER_A_RESET
    return any(earliest <= moment - datetime(year, 1, 1) < latest for year in _FIRST_YEARS)
