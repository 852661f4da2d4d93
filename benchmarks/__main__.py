"""Usage: python -m benchmarks OUR_ENVIRONMENT PEER_ENVIRONMENT [PART...]"""

import sys
import tempfile
from pathlib import Path

from benchmarks.authoring import describing, editor
from benchmarks.peers import SHARED, bagging, exporting, validating
from benchmarks.registry import registry
from benchmarks.scaling import scaling

PARTS = {
    "validate": validating,
    "bag": bagging,
    "export": exporting,
    "registry": registry,
    "scaling": scaling,
    "editor": editor,
    "describe": describing,
}

if not SHARED.is_dir():
    raise SystemExit("The benchmark reads its inputs from ../shared, which is absent.")
our_bin, peer_bin = (Path(environment, "bin").absolute() for environment in sys.argv[1:3])
for part in sys.argv[3:] or PARTS:
    with tempfile.TemporaryDirectory() as folder:
        for line in PARTS[part](our_bin, peer_bin, Path(folder)):
            print(line, flush=True)
    print()
