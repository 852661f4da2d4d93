"""How soon an editor has its diagnostics, and how long a large folder takes to describe."""

import json
import statistics
import subprocess
import time
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

from PIL import Image

from benchmarks.timing import Contender, measure

LINES, EDITS, PHOTOS = 1000, 200, 10_000


def editor(our_bin: Path, peer_bin: Path, folder: Path) -> Iterator[str]:
    yield f"| Diagnostics after an edit, {LINES:,} lines | Median | 95th centile | Worst |"
    yield "|---|---|---|---|"
    for name, settings, faulty in (
        ("A sound file", "", False),
        ("With a profile in medford.toml", 'profiles = ["bcodmo"]', False),
        ("With a mistake in every block", "", True),
    ):
        (folder / "medford.toml").write_text(settings)
        waits = sorted(_waits(our_bin / "medford", folder / "survey.mfd", _survey(faulty)))
        figures = (statistics.median(waits), waits[len(waits) * 95 // 100], waits[-1])
        yield f"| {name} | " + " | ".join(f"{1000 * each:.1f} ms" for each in figures) + " |"


def _survey(faulty: bool) -> str:
    date = "06/12/24" if faulty else "2024-05-14T09:20"
    blocks = (
        f"# frame {n}\n@Image IMG_{n}\n@Image-Path photos/IMG_{n}.jpg\n@Image-Date {date}\n"
        f"@Image-Site `@site, pole {n}\n@Image-Coral Porites\n@Image-Note Cover is $$n/{n}$$,\n"
        "  by two divers  # checked\n@Image-Coverage 6.2 %\n\n"
        for n in range(LINES // 10)
    )
    return "`@site North shore\n" + "".join(blocks)


def _waits(medford: Path, file: Path, text: str) -> Iterator[float]:
    """Each edit makes or mends a mistake on the last line, and the answer must show that."""
    with subprocess.Popen(
        [medford, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as server:

        def exchange(method: str, params: dict, **more: int) -> dict:
            body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more})
            server.stdin.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
            server.stdin.flush()
            headers = list(iter(server.stdout.readline, b"\r\n"))
            return json.loads(server.stdout.read(int(headers[0].split()[1])))

        exchange("initialize", {"processId": None, "capabilities": {}}, id=1)
        document = {"uri": file.as_uri(), "languageId": "medford", "version": 0, "text": text}
        exchange("textDocument/didOpen", {"textDocument": document})
        for version in range(1, EDITS + 1):
            change = {
                "textDocument": {"uri": file.as_uri(), "version": version},
                "contentChanges": [{"text": f"{text}@Time 12:{'x' * (version % 2)}30"}],
            }
            started = time.perf_counter()
            found = exchange("textDocument/didChange", change)["params"]["diagnostics"]
            yield time.perf_counter() - started
            if any("12:x30" in each["message"] for each in found) != version % 2:
                raise SystemExit("the diagnostics are not those of the edit")


def describing(our_bin: Path, peer_bin: Path, folder: Path) -> Iterator[str]:
    pixels = Image.effect_noise((640, 480), 40)
    for number in range(PHOTOS):
        path = folder / f"survey/day{number // 500}/IMG_{number}.jpg"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(_photo(pixels, number))
    draft, command = folder / "survey/survey.mfd", [our_bin / "medford", "describe", "survey"]
    size = path.stat().st_size // 1000
    yield f"| Describe {PHOTOS:,} photos of {size} kB, with date, camera and GPS | Time | Memory |"
    yield "|---|---|---|"
    for name, contender in {
        "A block for each folder": Contender([command], lambda: draft.unlink(missing_ok=True)),
        "A block for each photo": Contender([[*command, "--each", "--force"]]),
        "A rerun with nothing new": Contender([command]),
    }.items():
        seconds, megabytes = sorted(measure(contender, folder) for _ in range(5))[2]
        yield f"| {name} | {seconds:.1f} s | {megabytes:.0f} MB |"
    if draft.read_text().count("@Image-Latitude") != PHOTOS:
        raise SystemExit("some photos were not read")


def _photo(pixels: Image.Image, number: int) -> bytes:
    exif = Image.Exif()
    exif[0x010F], exif[0x0110] = "OLYMPUS", "TG-6"
    # A camera's maker note is most of its header.
    exif[0x8769] = {0x9003: f"2024:05:{number // 500 + 1:02} 09:20:00", 0x927C: bytes(30_000)}
    exif[0x8825] = {1: "S", 2: (17, 28, number / 200), 3: "W", 4: (149, 50, number / 200)}
    pixels.save(content := BytesIO(), "JPEG", exif=exif, quality=30)
    return content.getvalue()
