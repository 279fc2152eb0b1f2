"""What a run on a pool bought and found, and what it may claim."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from crowdpac.crowds.live.ledger import Spent
from crowdpac.learning.races import NearTie
from crowdpac.learning.routes import Route
from crowdpac.spec.interface import Ids, Signs
from crowdpac.text import counted, one_line

Ending = Literal["reached", "misfit", "budget"]
LISTED = 10  # near ties in the text


@dataclass(frozen=True, kw_only=True, eq=False)
class Account:
    """Printing it gives all of this in words."""

    ending: Ending
    route: Route
    spent: Spent
    delta: float
    most_wrong: int | None  # the guarantee, in rows of the pool; None if none is claimed
    labels: Signs  # for each row of the pool, and 0 where none was settled
    misfits: Ids  # the rows on which the classifier contradicts its label
    near_ties: tuple[NearTie, ...]
    fit_error: str  # what the classifier raised on the last labels, or empty

    def __str__(self) -> str:
        size, spent = len(self.labels), self.spent
        lines = [
            f"No guarantee is claimed: {self._cause()}."
            if self.most_wrong is None
            else f"The model is wrong on at most {self.most_wrong:,} of {counted(size, 'row')}, "
            f"with confidence 1 - {self.delta:g}, if the crowd keeps its margins.",
            f"{np.count_nonzero(self.labels):,} of {counted(size, 'row')} got their label by the "
            f"route of {self.route}, for {counted(spent.labels, 'label')} and "
            f"{counted(spent.comparisons, 'comparison')}. The price is {spent.price:,.10g}.",
        ]
        if self.fit_error:
            lines.append(
                "The classifier could not be fitted to those labels, so the model is an earlier "
                f"fit or a constant. It raised {one_line(self.fit_error)}"
            )
        if len(self.misfits):
            lines.append(f"The model contradicts {len(self.misfits):,} of those labels.")
        if self.near_ties:
            lines.append(
                f"{counted(len(self.near_ties), 'question')} stayed near a tie. That is evidence "
                "against the paper's assumption, that the crowd keeps its margin on each question."
            )
            lines += map(_in_words, self.near_ties[:LISTED])
            lines += ["  The others are in account_.near_ties."] * (len(self.near_ties) > LISTED)
        return "\n".join(lines)

    def _cause(self) -> str:
        if self.ending == "budget":
            return "the budget ran out"
        if self.ending == "misfit" and len(self.misfits) >= len(self.near_ties):
            return "the classifier does not fit its labels well enough to reach epsilon"
        return "the crowd does not seem to keep its margin"


def _in_words(tie: NearTie) -> str:
    x, *other = tie.rows
    question = f"above row {other[0]}" if other else "positive"
    undecided = f", {tie.ties} undecided" if tie.ties else ""
    return f"  Is row {x} {question}? {tie.ayes} yes, {tie.noes} no{undecided}."
