"""The algorithms of Zeng and Shen, repaired. E1, E2, ... mark departures: see docs/errata.md."""

from crowdpac.reference.anti_concentration import anti_anti_concentrate
from crowdpac.reference.binary_search import find_threshold
from crowdpac.reference.boosting import learn
from crowdpac.reference.filtering import filter_mistakes
from crowdpac.reference.labelling import compare_and_label
from crowdpac.reference.natural import learn_natural
from crowdpac.reference.quicksort import sort
from crowdpac.reference.voting import majority

__all__ = [
    "anti_anti_concentrate",
    "compare_and_label",
    "filter_mistakes",
    "find_threshold",
    "learn",
    "learn_natural",
    "majority",
    "sort",
]
