"""How near an order is to the true one. `ranks` lists the true rank of each item, as returned."""

import numpy as np

from crowdpac.spec.interface import Ids


def kendall_tau(ranks: Ids) -> float:
    """1 for the true order, -1 for its reverse, and 0 on average for a shuffle."""
    from scipy.stats import kendalltau  # slow to import, and most checks never need it

    pairs = len(ranks) * (len(ranks) - 1) // 2
    tau = float(kendalltau(ranks, np.arange(len(ranks))).statistic)
    # scipy can give the true order 0.9999999999999999, so round to a whole number of wrong pairs.
    return 1 - 2 * round((1 - tau) * pairs / 2) / pairs


def top_recall(ranks: Ids, k: int) -> float:
    """The share of the k greatest items that are among the last k."""
    return float(np.mean(ranks[-k:] >= len(ranks) - k))


def ranks_of(ids: Ids, ascending: Ids) -> Ids:
    by_id = np.argsort(ascending)
    return by_id[np.searchsorted(ascending, ids, sorter=by_id)]
