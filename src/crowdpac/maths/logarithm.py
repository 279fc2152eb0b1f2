"""ln for z3, which has none: an unknown for each argument, and the facts that a step assumes."""

import z3

from crowdpac.maths.prover import Term


def ln(x: Term) -> Term:
    """An unknown real. Arguments that are written alike get the same one."""
    argument = " ".join(str(x).split())
    if "..." in argument:  # z3 abridges long terms, and two of them must not share an unknown
        raise ValueError(f"the argument of ln is too long to name: {argument}")
    return z3.Real(f"ln({argument})")


def decays(value: Term, t: Term, x: Term) -> dict[str, Term]:
    """What is known of `value`, which stands for exp(-t), in terms of ln x."""
    fact = z3.Implies(z3.And(x > 0, t >= ln(x)), z3.And(value > 0, value * x <= 1))
    return {"if t >= ln x, then 0 < exp(-t) <= 1/x": fact}
