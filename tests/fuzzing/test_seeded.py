import random

import pytest

from tests.fuzzing.targets import MFD_PIECES, TARGETS

INSERTS = [piece.encode() for piece in (*MFD_PIECES, "%", "%0A", "../", "/", ":", "*", "\x00")]


def mutated(content, generator):
    content = bytearray(content)
    for _ in range(generator.randint(1, 4)):
        start = generator.randrange(len(content) + 1)
        new = generator.choice([generator.choice(INSERTS), generator.randbytes(1), b""])
        content[start : start + generator.choice([0, len(new), len(new), 5])] = new
    return bytes(content)


@pytest.mark.parametrize("target", TARGETS)
def test_mutations_of_sound_input(target):
    check, seeds = TARGETS[target]
    generator = random.Random(1)
    for _ in range(1000):
        check(mutated(generator.choice(seeds), generator))
