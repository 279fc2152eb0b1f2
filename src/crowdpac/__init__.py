"""An executable specification of PAC learning from the crowd with pairwise comparisons.

The pytest plugin imports this package in every pytest run, so its names load on first use.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.1.0"
__all__ = ["__version__", "assert_conforms", "check", "learn_from_crowd"]

if TYPE_CHECKING:
    from crowdpac.cli.api import assert_conforms, check
    from crowdpac.learning import learn_from_crowd
else:

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'crowdpac' has no attribute {name!r}")
        home = "crowdpac.learning" if name == "learn_from_crowd" else "crowdpac.cli.api"
        return getattr(importlib.import_module(home), name)
