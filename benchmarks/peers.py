"""Our time beside that of the reference parser and bagit-python."""

import random
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.timing import Contender, in_turn

SHARED = Path(__file__).resolve().parents[2] / "shared"
HEADER = "| Work | Ours | Peer | Time ratio | Target | Memory ratio |\n|---|---|---|---|---|---|"


def write_survey(path: Path, images: int) -> None:
    with path.open("w") as file:
        subprocess.run(
            [sys.executable, SHARED / "tools/survey.py", str(images)], stdout=file, check=True
        )


def row(
    work: str,
    ours: Contender,
    peer: Contender,
    folder: Path,
    runs: int,
    target: float,
    memory_target: float | None = None,
) -> str:
    our_cost, peer_cost, ratio = in_turn(ours, peer, folder, runs)
    costs = [f"{cost.seconds:.2f} s, {cost.megabytes:.0f} MB" for cost in (our_cost, peer_cost)]
    memory = f"{ratio.megabytes:.2f}"
    if memory_target:
        memory += f", target {_verdict(ratio.megabytes, memory_target)}"
    cells = [work, *costs, f"{ratio.seconds:.2f}", _verdict(ratio.seconds, target), memory]
    return f"| {' | '.join(cells)} |"


def _verdict(ratio: float, target: float) -> str:
    return f"{target} (missed)" if ratio > target else f"{target}"


def validating(our_bin: Path, peer_bin: Path, folder: Path) -> Iterator[str]:
    def compare(work: str, file: Path, runs: int, target: float) -> str:
        ours, peer = (
            Contender([[each / "medford", "validate", file]]) for each in (our_bin, peer_bin)
        )
        return row(work, ours, peer, folder, runs, target)

    yield HEADER
    study = SHARED / "corpus/reference-samples/pdam_cunning.MFD"
    yield compare("Validate a real study", study, 21, 0.25)
    medford = our_bin / "medford"
    helping, checking = Contender([[medford, "--help"]]), Contender([[medford, "validate", study]])
    yield row("Print `medford --help`", helping, checking, folder, 21, 1.0)
    for images, runs in ((30_000, 9), (100_000, 3)):
        write_survey(folder / "survey.mfd", images)
        yield compare(f"Validate a survey of {images:,} images", folder / "survey.mfd", runs, 0.12)


def exporting(our_bin: Path, peer_bin: Path, folder: Path) -> Iterator[str]:
    """The peer here is our own `validate`."""
    write_survey(folder / "survey.mfd", 100_000)
    validate = Contender([[our_bin / "medford", "validate", "survey.mfd"]])
    yield HEADER
    for form in ("json", "turtle", "ntriples", "rdfxml", "jsonld", "sqlite"):
        export = [our_bin / "medford", "export", "survey.mfd", "--to", form, "-o", "out"]
        ours = Contender([export], partial((folder / "out").unlink, missing_ok=True))
        memory_target = 1.3 if form == "json" else None
        yield row(f"Export 100,000 images to {form}", ours, validate, folder, 3, 5, memory_target)


def write_payload(folder: Path, files: int, size: int) -> None:
    """Random bytes under raw/, and a study.mfd that carries them."""
    shutil.rmtree(folder / "raw", ignore_errors=True)
    generator = random.Random(0)
    for number in range(files):
        path = folder / "raw" / f"{number // 1000}" / f"{number}.bin"
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("wb") as file:
            for start in range(0, size, 2**20):
                file.write(generator.randbytes(min(2**20, size - start)))
    (folder / "study.mfd").write_text("@Data_Primary reads\n@Data_Primary-Path raw\n")


def _clear(bag: Path, files: int) -> None:
    """Many files are only moved aside: ext4 is slow to make files just after deleting as many."""
    if files < 1000:
        shutil.rmtree(bag, ignore_errors=True)
    elif bag.exists():
        bag.rename(Path(tempfile.mkdtemp(dir=bag.parent), "old"))


def bagging(our_bin: Path, peer_bin: Path, folder: Path) -> Iterator[str]:
    medford, bagit = our_bin / "medford", [peer_bin / "bagit.py", "--quiet", "--processes", "2"]
    yield HEADER
    for name, files, size, targets in (
        ("4 files of 256 MB", 4, 256 * 2**20, (1.0, 1.0)),
        ("20,000 files of 4 KB", 20_000, 4096, (0.4, 0.18)),
    ):
        write_payload(folder, files, size)
        clear_ours, clear_peer = (partial(_clear, folder / bag, files) for bag in ("ours", "peer"))
        ours = Contender([[medford, "compile", "study.mfd", "-o", "ours"]], clear_ours)
        # Ours is on the disk when it ends, so the peer's must be too.
        steps = [["cp", "-r", "raw", "peer"], [*bagit, "--sha512", "peer"], ["sync", "-f", "peer"]]
        peer = Contender(steps, clear_peer)
        yield row(f"Bag {name}", ours, peer, folder, 7, targets[0])
        ours = Contender([[medford, "verify", "ours"]])
        peer = Contender([[*bagit, "--validate", "ours"]])
        yield row(f"Verify {name}", ours, peer, folder, 7, targets[1])
