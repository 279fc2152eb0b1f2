"""The parameters of the paper, and their legal ranges."""

from dataclasses import dataclass

from crowdpac.spec.formal.language import ln


@dataclass(frozen=True)
class Setting:
    epsilon: float
    delta: float
    alpha: float
    beta: float
    d: float  # the VC dimension
    threshold: float  # the share of D_X that is negative


def is_margin(margin: float) -> bool:
    return 0 < margin <= 1 / 2


def is_legal(p: Setting) -> bool:
    rates = 0 < p.epsilon < 1 and 0 < p.delta < 1 and 0 <= p.threshold <= 1
    return rates and is_margin(p.alpha) and is_margin(p.beta) and p.d >= 1


def is_small(epsilon: float) -> bool:
    """epsilon <= 1/e. The orders of cost need it, as ln(1/epsilon) vanishes at 1 (E13)."""
    return ln(1 / epsilon) >= 1


def aiming_at(p: Setting, epsilon: float, delta: float) -> Setting:
    return Setting(epsilon, delta, p.alpha, p.beta, p.d, p.threshold)
