"""Usage: python -m benchmarks OUR_ENVIRONMENT PEER_ENVIRONMENT [PART...]"""

import sys
import tempfile
from importlib import import_module
from pathlib import Path

from benchmarks.peers import SHARED

# Each is loaded in its turn, the heavy ones last: Linux counts this process's memory as that of
# its children too.
PARTS = {
    "validate": "peers.validating",
    "bag": "peers.bagging",
    "export": "peers.exporting",
    "scaling": "scaling.scaling",
    "registry": "registry.registry",
    "tables": "tables.tables",
    "describe": "describing.tables",
    "photos": "describing.photos",
    "editor": "authoring.editor",
    "forms": "editor.verdicts",
    "grid": "grid.grid",
    "catalogue": "catalogue.catalogue",
    "transfer": "catalogue.transfer",
}

if not SHARED.is_dir():
    raise SystemExit("The benchmark reads its inputs from ../shared, which is absent.")
our_bin, peer_bin = (Path(environment, "bin").absolute() for environment in sys.argv[1:3])
for part in sys.argv[3:] or PARTS:
    module, _, name = PARTS[part].partition(".")
    measure = getattr(import_module(f"benchmarks.{module}"), name)
    with tempfile.TemporaryDirectory() as folder:
        for line in measure(our_bin, peer_bin, Path(folder)):
            print(line, flush=True)
    print()
