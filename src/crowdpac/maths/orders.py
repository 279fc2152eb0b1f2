"""How near an order is to the true one. `ranks` lists the true rank of each item, as returned."""

import numpy as np

from crowdpac.spec.interface import Ids


def inversions(ranks: Ids) -> int:
    """The pairs in the wrong order, counted at the highest bit in which their ranks differ."""
    count = 0
    for bit in range(max(len(ranks) - 1, 0).bit_length()):
        grouped = ranks[np.argsort(ranks >> bit + 1, kind="stable")]
        is_high = grouped >> bit & 1
        # Every earlier group is full, and so holds 2^bit high ranks.
        high_before = np.cumsum(is_high) - (grouped >> bit + 1 << bit)
        count += int(high_before[is_high == 0].sum())
    return count


def kendall_tau(ranks: Ids) -> float:
    """1 for the true order, -1 for its reverse, and 0 on average for a shuffle."""
    return 1 - 4 * inversions(ranks) / (len(ranks) * (len(ranks) - 1))


def top_recall(ranks: Ids, k: int) -> float:
    """The share of the k greatest items that are among the last k."""
    return float(np.mean(ranks[-k:] >= len(ranks) - k))


def ranks_of(ids: Ids, ascending: Ids) -> Ids:
    by_id = np.argsort(ascending)
    return by_id[np.searchsorted(ascending, ids, sorter=by_id)]
