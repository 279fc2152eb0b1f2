"""Public modules that have moved. Importing an old path gives the module at its new one."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "crowdpac.harness.data": "crowdpac.crowds.data",
    "crowdpac.harness.recorded": "crowdpac.crowds.recorded",
    # Pickles of the public classes name these two.
    "crowdpac.harness.recorded.records": "crowdpac.crowds.recorded.records",
    "crowdpac.harness.recorded.replay": "crowdpac.crowds.recorded.replay",
    "crowdpac.reference.awasthi": "crowdpac.algorithms.awasthi",
    "crowdpac.reference.frugal": "crowdpac.algorithms.frugal",
    "crowdpac.reference.majority_vote": "crowdpac.algorithms.majority_vote",
}


class _Redirect:
    """A finder and a loader, in the sense of importlib, for the old paths alone."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # An import returns whatever stands in sys.modules once the loader is done.
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])


def install() -> None:
    sys.meta_path.insert(0, _Redirect())
