"""The algorithms of Zeng and Shen, repaired. E1, E2, ... mark departures: see docs/errata.md."""

from crowdpac.reference.anti_concentration import anti_anti_concentrate
from crowdpac.reference.binary_search import find_threshold
from crowdpac.reference.boosting import learn
from crowdpac.reference.filtering import filter_mistakes, find_supports, sift_by_supports
from crowdpac.reference.labelling import compare_and_label
from crowdpac.reference.natural import learn_natural
from crowdpac.reference.phases import learn_phase_1, learn_phase_2, learn_phase_3
from crowdpac.reference.quicksort import sort
from crowdpac.reference.voting import majority

__all__ = [
    "anti_anti_concentrate",
    "compare_and_label",
    "filter_mistakes",
    "find_supports",
    "find_threshold",
    "learn",
    "learn_natural",
    "learn_phase_1",
    "learn_phase_2",
    "learn_phase_3",
    "majority",
    "sift_by_supports",
    "sort",
]
