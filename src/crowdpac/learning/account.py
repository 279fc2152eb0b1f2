"""What a run on a pool bought and found, and what it may claim."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from crowdpac.crowds.live.ledger import Spent
from crowdpac.learning.races import NearTie
from crowdpac.learning.routes import Route
from crowdpac.spec.interface import Ids, Signs
from crowdpac.text import counted, one_line

Ending = Literal["reached", "misfit", "crowd", "repeats", "contradiction", "gold", "budget"]
LISTED = 10  # near ties in the text, and notes
CAUSES: dict[Ending, str] = {
    "budget": "the budget ran out",
    "misfit": "the classifier does not fit its labels well enough to reach epsilon",
    "crowd": "the crowd leaves too many questions near a tie to reach epsilon",
    "repeats": "the judge never disagreed with itself, or no longer does, or was stuck on one "
    "answer for a while, so its votes show nothing. Give `gold` to test the model against the "
    "truth, or repair the judge and name a new journal. Only if its answer is right by definition, "
    "give it a margin of 0.5",
    "contradiction": "the crowd's comparisons contradict its labels. A comparison must say "
    "whether the first row is further on the positive side. Fix that and name a new journal, or "
    "ask for labels only",
    "gold": "the model fits the crowd, but gold contradicts the crowd too often to reach epsilon",
}
CLAIMS = {
    "gold": "is wrong on at most {}",
    "majority": "agrees with the crowd's majority on all but at most {}",
    "answers": "agrees with the judge's one answer on all but at most {}",
    "margins": "agrees with the crowd's majority, if the crowd keeps its margins, on all but {}",
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Account:
    """Printing it gives all of this in words. The defaults are for models that were pickled."""

    ending: Ending
    route: Route
    spent: Spent
    delta: float
    most_wrong: int | None  # the guarantee, in rows of the pool; None if none is claimed
    labels: Signs  # for each row of the pool, and 0 where none was settled
    misfits: Ids  # the rows on which the classifier contradicts its label
    near_ties: tuple[NearTie, ...]
    fit_error: str  # what the classifier raised on the last labels, or empty
    within: int | None = None  # the bound that was shown, whether or not it is within epsilon
    against: Literal["gold", "majority", "answers", "margins"] = "margins"  # what it is about
    supports: dict[int, int] | None = None  # by sign, the rows with which the others were compared
    equal_rows: int = 0  # those that took the label of an equal row
    journal: str = ""  # the file that has the answers
    notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        size, spent = len(self.labels), self.spent
        bound, lines = self.within if self.most_wrong is None else self.most_wrong, []
        if self.most_wrong is None:
            lines.append(f"No guarantee is claimed: {CAUSES.get(self.ending, CAUSES['crowd'])}.")
        if bound is not None:
            claim = CLAIMS[self.against].format(f"{bound:,} of {counted(size, 'row')}")
            reach = f" So an epsilon of {np.ceil(1e3 * bound / size) / 1e3:g} is within reach."
            if self.equal_rows and self.against != "gold":
                claim += ", taking equal rows for one question"
            lines.append(f"The model {claim}, with confidence 1 - {self.delta:g}.")
            # Another epsilon has other batches, which the same budget may not cover.
            lines[-1] += reach * (self.ending not in ("reached", "budget") and 2 * bound < size)
        if bound is not None and self.supports and self.against != "gold":
            places = {1: "above the positive row {}", -1: "below the negative row {}"}
            beyond = " or ".join(places[sign].format(x) for sign, x in self.supports.items())
            lines.append(
                f"That is the majority on whether a row is {beyond}, or else on its label."
            )
        lines.append(
            f"{np.count_nonzero(self.labels):,} of {counted(size, 'row')} got their label by the "
            f"route of {self.route}, for {counted(spent.labels, 'label')} and "
            f"{counted(spent.comparisons, 'comparison')}."
            + f" Gold was asked {counted(spent.gold, 'time')}." * bool(spent.gold)
            + f" The price is {spent.price:,.10g}."
        )
        if self.equal_rows:
            lines.append(f"{counted(self.equal_rows, 'row')} count as copies of an equal row.")
        if self.fit_error:
            lines.append(
                "The classifier could not be fitted to those labels, so the model is an earlier "
                f"fit or a constant. It raised {one_line(self.fit_error)}"
            )
        if len(self.misfits):
            lines.append(f"The model contradicts {len(self.misfits):,} of those labels.")
        if self.near_ties:
            ties = counted(len(self.near_ties), "question")
            lines.append(f"{ties} stayed near a tie, which counts against epsilon:")
            lines += map(_in_words, self.near_ties[:LISTED])
            lines += ["  The others are in account_.near_ties."] * (len(self.near_ties) > LISTED)
        lines += self.notes[:LISTED]
        lines += ["The other notes are in account_.notes."] * (len(self.notes) > LISTED)
        return "\n".join(
            lines + [one_line(f"The answers are in {self.journal}")] * bool(self.journal)
        )


def _in_words(tie: NearTie) -> str:
    x, *other = tie.rows
    question = f"above row {other[0]}" if other else "positive"
    undecided = f", {tie.ties} undecided" if tie.ties else ""
    return f"  Is row {x} {question}? {tie.ayes} yes, {tie.noes} no{undecided}."
