"""What ten times the input costs."""

from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.peers import write_payload, write_survey
from benchmarks.timing import Contender, in_turn

# Takes a folder and a size, writes the input there, and returns the arguments and exit status.
Workload = Callable[[Path, int], tuple[list[str], int]]


def _validating(lines: Callable[[int, int], str], exit_status: int = 0) -> Workload:
    def workload(folder: Path, size: int) -> tuple[list[str], int]:
        with (folder / "study.mfd").open("w") as file:
            file.writelines(lines(n, size) for n in range(size))
        return ["validate", str(folder / "study.mfd")], exit_status

    return workload


def _survey(folder: Path, size: int) -> tuple[list[str], int]:
    write_survey(folder / "study.mfd", size // 10)
    return ["validate", str(folder / "study.mfd")], 0


def _exporting(folder: Path, size: int) -> tuple[list[str], int]:
    return ["export", _survey(folder, size)[0][1], "--to", "turtle"], 0


def _includes(folder: Path, size: int) -> tuple[list[str], int]:
    for n in range(size):
        (folder / f"{n}.mfd").write_text(f"@Site {n}\n" + "@Site-Depth 3 m\n" * 30)
    return _validating(lambda n, _: f"#include {n}.mfd\n" if n % 2 else f"@include {n}.mfd *\n")(
        folder, size
    )


def _files(folder: Path, size: int) -> tuple[list[str], int]:
    write_payload(folder, size, 100)
    return ["compile", str(folder / "study.mfd"), "-o", str(folder / "bag.zip"), "--force"], 0


def _bytes(folder: Path, size: int) -> tuple[list[str], int]:
    write_payload(folder, 1, size * 2**20)
    return ["compile", str(folder / "study.mfd"), "-o", str(folder / "bag.zip"), "--force"], 0


WORKLOADS: dict[str, tuple[int, Workload]] = {
    "lines": (100_000, _survey),
    "macros": (10_000, _validating(lambda n, _: f"`@m{n} text {n}\n@Keyword `@m{n}\n\n")),
    "references": (
        10_000,
        _validating(lambda n, size: f"@Dive d{n}\n@Dive-Next @Dive{{d{(n + 1) % size}}}\n"),
    ),
    "includes": (1_000, _includes),
    "mistakes, in threes": (
        3_000,
        _validating(lambda n, _: f"@Date {n}/x\n@Date-Dive @Date{{{n}/y}}\n", exit_status=1),
    ),
    "lines exported as Turtle": (100_000, _exporting),
    "files in a zip": (10_000, _files),
    "MB in one file": (100, _bytes),
}


def scaling(our_bin: Path, peer_bin: Path, folder: Path) -> Iterator[str]:
    yield "| Input | Cost | Ten times as many | Time ratio | Memory ratio |\n|---|---|---|---|---|"
    for number, (name, (size, workload)) in enumerate(WORKLOADS.items()):
        contenders = []
        for each in (size * 10, size):
            (place := folder / f"{number}-{each}").mkdir()
            arguments, status = workload(place, each)
            contenders.append(Contender([[our_bin / "medford", *arguments]], exit_status=status))
        large, small, ratio = in_turn(contenders[0], contenders[1], folder, 3)
        costs = " | ".join(f"{c.seconds:.2f} s, {c.megabytes:.0f} MB" for c in (small, large))
        yield f"| {size:,} {name} | {costs} | {ratio.seconds:.1f} | {ratio.megabytes:.1f} |"
