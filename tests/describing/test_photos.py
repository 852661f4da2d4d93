import io
import struct
import zlib

import pillow_heif
import pytest
from PIL import Image

from tests.describing.data_files import photo
from tests.describing.test_extractors import PHOTO, extracted

pytestmark = pytest.mark.usefixtures("folder")
EXIF = Image.open(io.BytesIO(photo())).info["exif"]


def heic(exif=EXIF):
    """Written by libheif."""
    pillow_heif.from_pillow(Image.new("RGB", (64, 64))).save(saved := io.BytesIO(), exif=exif)
    return saved.getvalue()


def png_with(kind, content):
    """With one more chunk after the pixels, where ImageMagick puts it."""
    Image.new("RGB", (8, 8)).save(saved := io.BytesIO(), "PNG")
    chunk = struct.pack(">I", len(content)) + kind + content
    chunk += struct.pack(">I", zlib.crc32(kind + content))
    return saved.getvalue()[:-12] + chunk + saved.getvalue()[-12:]


def test_a_tiff_that_ends_within_its_header():
    assert extracted("a.tif", b"II*\0\x8bb")[2] == ["the image is damaged or cut short"]


def test_heic():
    assert extracted("a.HEIC", heic()) == ("image/heic", {"exif": PHOTO}, [])
    assert extracted("a.heic", heic(None))[1:] == ({}, [])


def test_the_exif_of_a_heic_may_lie_behind_megabytes_of_pixels():
    content = heic()
    start = content.index(EXIF) - 4
    old, new = (struct.pack(">I", at) for at in (start, len(content) + 5_000_000))
    assert content.count(old) == 1
    moved = content.replace(old, new).replace(EXIF, bytes(len(EXIF)))
    moved += bytes(5_000_000) + content[start : start + len(EXIF) + 4]
    assert extracted("a.heic", moved).facts == {"exif": PHOTO}


@pytest.mark.parametrize("length", [40, 200, 300])
def test_a_heic_that_is_cut_short(length):
    assert extracted("a.heic", heic()[:length])[1:] == ({}, ["the image is damaged or cut short"])


def test_exif_after_the_pixels_of_a_png():
    text = zlib.compress(f"\nexif\n{len(EXIF):8}\n{EXIF.hex()}\n".encode())
    for content in (
        png_with(b"eXIf", EXIF[6:]),
        png_with(b"zTXt", b"Raw profile type exif\0\0" + text),
    ):
        assert extracted("a.png", content)[1:] == ({"exif": PHOTO}, [])


def test_a_jpeg_that_ends_after_its_exif():
    content = photo()
    found = extracted("a.jpg", content[: content.index(EXIF) + len(EXIF)])
    assert found[1:] == ({"exif": PHOTO}, ["the image is cut short"])


def test_the_time_of_an_edit_is_no_date():
    exif = Image.Exif()
    exif[0x0132] = "2025:02:03 16:20:00"
    Image.new("RGB", (8, 8)).save(saved := io.BytesIO(), "JPEG", exif=exif.tobytes())
    assert extracted("a.jpg", saved.getvalue())[1:] == ({}, [])


@pytest.mark.parametrize(
    ("date", "gps_day", "is_kept"),
    [
        ("1970:01:01 03:12:00", None, False),
        ("1969:12:31 19:00:05", None, False),
        ("2000:01:03 14:00:00", None, False),
        ("2016:01:01 00:04:10", None, False),
        ("2002:12:08 12:00:00", None, False),
        ("2216:11:15 11:46:51", None, False),
        ("2016:01:09 10:00:00", "2023:06:02", False),
        ("2024:01:01 00:04:10", "2024:01:01", True),
        ("2024:01:01 09:30:00", None, True),
        ("2024:05:14 09:20:00", "2024:04:01", True),
        ("1975:06:01 09:00:00", "1970:01:01", True),
    ],
)
def test_a_clock_that_was_not_set_gives_no_date(date, gps_day, is_kept):
    found = extracted("a.jpg", photo(date, gps={29: gps_day} if gps_day else None))
    assert ("date" in found.facts["exif"], not found.warnings) == (is_kept, is_kept)
