"""Each runs under a cap of 1 GB. Quadratic work on these inputs would never end."""

import pytest

from tests.support import cap_memory, run_process, write

WIDE = "`@wide " + "x" * 900_000 + "\n"


def doubling(first, step):
    return first + "".join(step.format(n=n + 1, m=n) for n in range(60))


def chain(depth):
    files = {f"{n}.mfd": f"#include {n + 1}.mfd\n" for n in range(1, depth)}
    return {"main.mfd": "#include 1.mfd\n", f"{depth}.mfd": "@A a\n"} | files


def main(text):
    return {"main.mfd": text}


PAST_A_LIMIT = {
    "macros that double": lambda: main(doubling("`@m0 ab\n", "`@m{n} `@m{m}`@m{m}\n")),
    "math that doubles": lambda: main(doubling("`@m0 $$a$$\n", "`@m{n} `@m{m} `@m{m}\n")),
    "a wide macro in many values": lambda: main(WIDE + "@A a `@wide\n" * 20_000),
    "a wide macro in one value": lambda: main(WIDE + "@A " + "`@wide " * 20_000),
    "a wide macro of four-byte letters": lambda: main(
        WIDE[:-1] + "🪸\n" + "@A a `@wide\n" * 20_000
    ),
    "a long value": lambda: main("@A a\n@A " + "word " * 220_000),
    "templates that double": lambda: main(
        doubling("@>t0\n>@A a\n", "@>t{n}\n>@<t{m}\n>@<t{m}\n") + "@<t60"
    ),
    "a wide template called often": lambda: main("@>t\n" + ">@A abc\n" * 10_000 + "@<t\n" * 20_000),
    "a wide argument": lambda: main(
        "@>t a\n>@A " + "{a}" * 20_000 + "\n@<t a={" + "x" * 900_000 + "}"
    ),
    "includes nested 33 deep": lambda: chain(33),
    "includes that fan out": lambda: (
        {f"{n}.mfd": f"#include {n + 1}.mfd\n" * 600 for n in range(20)}
        | {"20.mfd": "@A a", "main.mfd": "@include 0.mfd *"}
    ),
}
BELOW_THE_LIMITS = {
    "400,000 short lines": lambda: main("@A a\n" + "x\n" * 400_000),
    "400,000 lines of a note": lambda: main("@A a\n@A-Note a\n" + "x\n" * 400_000),
    "400,000 blank lines in a value": lambda: main("@A a\n" + " \n" * 400_000 + "b"),
    "includes nested 32 deep": lambda: chain(32),
    "a diamond of includes": lambda: (
        {f"{n}.mfd": f"@include {n + 1}.mfd *\n#include {n + 1}.mfd\n" for n in range(30)}
        | {"30.mfd": "@A a", "main.mfd": "#include 0.mfd"}
    ),
    "many qualifiers": lambda: main("@A a\n@A-B b\n" + "@A-B-C c\n" * 100_000),
    "many dangling references": lambda: main(
        "".join(f"@A a{n}\n@A-B @A{{b{n}}}\n" for n in range(10_000))
    ),
    "many undefined macros": lambda: main("".join(f"`@a{n} `@b{n}\n" for n in range(10_000))),
    "many mistakes on one line": lambda: main("@A " + "[..] " * 20_000),
}
STARTS = (
    "@A a",
    "@A a\n@A-Path a",
    "@A a\n@A-B @A",
    "@Date ",
    "@Paper a\n@Paper-DOI 10.1",
    "@Contributor a\n@Contributor-Email ",
    "#include ",
    "@include ",
    "`@m {",
    "@>t\n>@A a\n@<t a={",
    "@Data_Copy a\n@Data_Copy-Size ",
    "@",
)
RUNS = ("`", "\\", " ", "$", "{", "'", "a.", "`{ ", "1", "\ufeff", "a.mfd' ", " @", "‘a")


def validate(files):
    write(files)
    outcome = run_process("validate", "main.mfd", "--format", "json", preexec_fn=cap_memory)
    assert outcome.err == ""
    return [each["code"] for each in outcome.json["diagnostics"]]


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_past_a_limit_comes_one_error(folder, name):
    assert validate(PAST_A_LIMIT[name]()) == ["limit"]


@pytest.mark.parametrize("name", BELOW_THE_LIMITS)
def test_large_inputs_below_the_limits_are_read(folder, name):
    assert "limit" not in validate(BELOW_THE_LIMITS[name]())


@pytest.mark.parametrize("start", STARTS)
def test_long_runs_of_one_sign(folder, start):
    write({f"{n}.mfd": start + run * 100_000 + "x" for n, run in enumerate(RUNS)})
    outcome = run_process("validate", ".", preexec_fn=cap_memory)
    assert (outcome.status in (0, 1), outcome.err) == (True, "")
    assert "error[limit]" not in outcome.out
    assert max(map(len, outcome.out.splitlines())) < 1000


def test_a_huge_file_is_refused_unread(folder):
    with open("main.mfd", "wb") as file:
        file.truncate(2**32)
    assert validate({}) == ["limit"]


def test_endless_input_is_refused(folder):
    outcome = run_process("validate", "/dev/zero", preexec_fn=cap_memory)
    assert "error[limit]" in outcome.out
