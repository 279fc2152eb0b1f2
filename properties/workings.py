"""Numbers and formulas in LaTeX, for the witnesses that show their working."""

from typing import SupportsFloat

from crowdpac.spec import formulas

ONE_DIMENSION = f"$K = {formulas.K}$, $d = 1$"


def tex(number: SupportsFloat) -> str:
    """A decimal of three digits. Large numbers are whole, and extreme ones get a power of ten."""
    value = float(number)
    if 100 <= value < 10**6:
        return f"{value:.0f}"
    digits, _, exponent = f"{value:.3g}".partition("e")
    if not exponent:
        return digits
    power = f"10^{{{int(exponent)}}}"
    return power if digits == "1" else rf"{digits} \cdot {power}"


def each(*numbers: SupportsFloat) -> str:
    """Several numbers, as a list in a sentence."""
    *others, last = (f"${tex(number)}$" for number in numbers)
    return f"{', '.join(others)} and {last}"


def printed_n(epsilon: SupportsFloat, delta: SupportsFloat) -> str:
    """The paper's n in one dimension, rounded up, with these values put in."""
    return _size(epsilon, f"{tex(3 / float(delta))}^{{1/1000}}")


def needed_m(epsilon: SupportsFloat, delta: SupportsFloat) -> str:
    """The same for the m of Assumption 1."""
    return _size(epsilon, rf"\ln({tex(1 / float(delta))})")


def _size(epsilon: SupportsFloat, term: str) -> str:
    return rf"\lceil {formulas.K} (\ln({tex(1 / float(epsilon))}) + {term})/{tex(epsilon)} \rceil"
