"""When, where and with which camera a photo was taken. No pixel is decoded."""

import io
import math
import re
import struct
import threading
import warnings
import zlib
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any, BinaryIO, cast

from medford.describing.extractors import Extractor, Facts, Warn
from medford.describing.extractors.clocks import is_unset
from medford.describing.extractors.image_containers import exif_of_heif, exif_of_jpeg, exif_of_png
from medford.diagnostics import MedfordError
from medford.diagnostics.installing import missing_extra
from medford.syntax.limits import MEGABYTE
from medford.vocabulary.values.dates import is_date

_MAKE, _MODEL, _PHOTO, _GPS = 0x010F, 0x0110, 0x8769, 0x8825
# Taken, and digitised; each with the tag of its zone. DateTime is only the time of an edit.
_MOMENTS = ((0x9003, 0x9011), (0x9004, 0x9012))
_GPS_STATUS, _GPS_DATE = 9, 29
# Some Android phones give every photo this time.
_ANDROID_DEFAULT = datetime(2002, 12, 8, 12)
_MOST_READS, _MOST_BYTES = 100_000, 64 * MEGABYTE
# Pillow reports damage with Python's warnings, which all threads share.
_CATCHING = threading.Lock()


class _Rationed:
    """A file that gives up no more than a header can need."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._reads, self._bytes = file, 0, 0
        self.seek, self.tell = file.seek, file.tell

    def read(self, size: int = -1) -> bytes:
        data = self._file.read(size if 0 <= size <= _MOST_BYTES else _MOST_BYTES + 1)
        self._reads, self._bytes = self._reads + 1, self._bytes + len(data)
        if self._reads > _MOST_READS or self._bytes > _MOST_BYTES:
            raise MedfordError("its header is damaged, or too large to read")
        return data


def read(file: BinaryIO, warn: Warn) -> Facts:
    """Returns a photo's date, camera and place. Raises MedfordError if it cannot be read."""
    with _CATCHING, warnings.catch_warnings(record=True, action="always") as caught:
        try:
            exif = _exif_of(file, warn)
        except ImportError:
            raise MedfordError(
                missing_extra("reading dates and places from photos", "images")
            ) from None
        except (OSError, SyntaxError, ValueError, struct.error, zlib.error):
            raise MedfordError("the image is damaged or cut short") from None
        tags = {tag: exif.get(tag) for tag in (_MAKE, _MODEL, *(date for date, _ in _MOMENTS))}
        tags |= exif.get_ifd(_PHOTO)
        gps = exif.get_ifd(_GPS)
    if any(re.search("(?i)corrupt|truncated", str(each.message)) for each in caught):
        warn("some of its EXIF data are damaged")
    return {"date": _date(tags, gps, warn), "camera": _camera(tags), **_place(gps)}


def _exif_of(file: BinaryIO, warn: Warn) -> Any:
    # Image.open would refuse a large mosaic for its size, and try every other format first.
    from PIL import Image

    exif, start = Image.Exif(), file.read(12)
    file.seek(0)
    rationed = cast(BinaryIO, _Rationed(file))
    if start.startswith(b"\xff\xd8"):
        exif.load(exif_of_jpeg(rationed))
        if not _has_its_end(file):
            warn("the image is cut short")
    elif start.startswith(b"\x89PNG"):
        exif.load(exif_of_png(rationed))
    elif start.startswith((b"IIRO", b"IIRS")):  # Olympus changes only the signature of TIFF
        exif.load_from_fp(io.BytesIO(b"II*\0" + file.read(2 * MEGABYTE)[4:]))
    elif start.startswith((b"II", b"MM")):
        exif.load_from_fp(rationed)
    elif start[4:8] == b"ftyp":  # HEIF, which Pillow does not open
        exif.load(exif_of_heif(rationed))
    else:
        raise MedfordError("it is not an image, although its name says so")
    return exif


def _has_its_end(file: BinaryIO) -> bool:
    """The file stands at the start of the pixels. Phones put a film after their end."""
    pixels = file.tell()
    size = file.seek(-2, io.SEEK_END) + 2
    if pixels >= size:
        return False
    if file.read() == b"\xff\xd9" or size > _MOST_BYTES:
        return True
    file.seek(pixels)
    return b"\xff\xd9" in file.read()


def _text(value: object) -> str:
    text = value.decode("latin-1") if isinstance(value, bytes) else value
    if not isinstance(text, str):
        return ""
    text = text[:200].partition("\0")[0]
    try:
        text = text.encode("latin-1").decode()  # the standard says ASCII, and phones write UTF-8
    except UnicodeError:
        text = "".join(filter(str.isprintable, text))
    return " ".join(text.split())


def _date(tags: Mapping[int, object], gps: Mapping[int, object], warn: Warn) -> str:
    for date_tag, zone_tag in _MOMENTS:
        typed = _iso(tags.get(date_tag))
        if not typed:
            continue
        if _is_from_unset_clock(datetime.fromisoformat(typed), _iso(gps.get(_GPS_DATE))):
            warn(f"its date, {typed[:10]}, was left out: the camera's clock seems not to be set")
            return ""
        with_zone = typed + _text(tags.get(zone_tag))
        return with_zone if "T" in typed and is_date(with_zone) else typed
    return ""


def _iso(value: object) -> str:
    """Returns "" for the zeros or blanks that stand for no date."""
    if found := re.match(r"(\d{4})\D(\d\d)\D(\d\d)(?:\D(\d\d:\d\d:\d\d))?", _text(value)):
        day = "-".join(found.groups()[:3])
        for form in (f"{day}T{found[4]}", day):
            with suppress(ValueError):
                datetime.fromisoformat(form)
                return form
    return ""


def _is_from_unset_clock(moment: datetime, gps_day: str) -> bool:
    if gps_day:
        fix = datetime.fromisoformat(gps_day[:10])
        # The last fix can be older than the photo, but never newer.
        if not is_unset(fix) and moment < fix - timedelta(days=2):
            return True
        if not is_unset(fix) and moment < fix + timedelta(days=2):
            return False
    # Many cameras start again at midnight, or noon, on New Year's Day of the year they were made.
    since_new_year = moment - datetime(moment.year, 1, 1)
    is_reset = since_new_year < timedelta(hours=1) or since_new_year == timedelta(hours=12)
    return is_reset or is_unset(moment) or moment == _ANDROID_DEFAULT


def _camera(tags: Mapping[int, object]) -> str:
    make, model = _text(tags.get(_MAKE)), _text(tags.get(_MODEL))
    repeats_make = model.lower().startswith(make.lower().partition(" ")[0])
    return model if repeats_make else f"{make} {model}".strip()


def _place(gps: Mapping[int, Any]) -> Facts:
    latitude = _degrees(gps.get(2), _text(gps.get(1)), "NS", 90)
    longitude = _degrees(gps.get(4), _text(gps.get(3)), "EW", 180)
    # Without a signal, cameras write zeros, or mark the last known place as void.
    has_no_fix = latitude == longitude == 0 or _text(gps.get(_GPS_STATUS)) == "V"
    if latitude is None or longitude is None or has_no_fix:
        return {}
    return {"latitude": latitude, "longitude": longitude}


def _degrees(parts: Any, side: str, sides: str, most: int) -> float | None:
    if isinstance(parts, str):  # as some HTC phones write it
        parts = tuple(parts.split(","))
    try:
        numbers = [float(part) for part in (parts if isinstance(parts, tuple) else [parts])][:3]
    except (TypeError, ValueError, ZeroDivisionError):
        return None
    # Some write decimal minutes, and 0/0 for the seconds.
    smaller = (0 if math.isnan(number) else number for number in numbers[1:])
    angle: float = sum(number / 60**place for place, number in enumerate([*numbers[:1], *smaller]))
    if not side or side[0].upper() not in sides or not abs(angle) <= most:
        return None
    return round(-abs(angle) if side[0].upper() == sides[1] else angle, 6)


EXIF = Extractor(
    tuple(".jpg .jpeg .png .tif .tiff .heic .heif .hif .dng .cr2 .nef .arw .orf".split()), read
)
