"""An executable specification of PAC learning from the crowd with pairwise comparisons.

The pytest plugin imports this package in every pytest run, so its names load on first use.
"""

import importlib
from typing import TYPE_CHECKING

from crowdpac import moved

__version__ = "0.1.0"
__all__ = ["__version__", "assert_conforms", "check"]

if TYPE_CHECKING:
    from crowdpac.cli.api import assert_conforms, check
else:

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'crowdpac' has no attribute {name!r}")
        return getattr(importlib.import_module("crowdpac.cli.api"), name)


moved.install()
