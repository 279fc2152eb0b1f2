"""learn_from_crowd: checks its arguments, opens the journal, and turns the result into a model."""

import math
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from crowdpac.crowds.classifiers import described, fitted, predicted_everywhere, rehearse, seeded
from crowdpac.crowds.features import column_digests, fingerprint, first_equal, indexable
from crowdpac.crowds.identity import identity, is_lookup
from crowdpac.crowds.live.calls import BatchCaller, FunctionCrowd, call_functions, call_gold
from crowdpac.crowds.live.entries import Aliases, Answers, JobSettings, Kind
from crowdpac.crowds.live.files import AwaitingAnswers, FileCrowd, open_folder
from crowdpac.crowds.live.journal import CARRY_OVER, new_journal, open_journal
from crowdpac.crowds.live.ledger import BudgetReached, Ledger, Prices
from crowdpac.crowds.live.questions import shown_columns, shown_digest
from crowdpac.learning.account import Account
from crowdpac.learning.model import CrowdClassifier
from crowdpac.learning.races import Margins, Races
from crowdpac.learning.routes import cheaper_route
from crowdpac.learning.stages import LEAST_IF_CONSTANT, Fitted, learn_pool
from crowdpac.maths.finite_pool import Plan, audit, plan
from crowdpac.spec.interface import Crowd, Ids, NoGuaranteeWarning, Signs
from crowdpac.spec.parameters import (
    require_amount,
    require_count,
    require_margin,
    require_probability,
)
from crowdpac.text import counted, one_line

AnyCrowd = Crowd | FunctionCrowd | FileCrowd
PAUSE = 0.05  # seconds between syncs of a journal that nobody named, so that simulations stay fast
OLD_GOLD = (
    "Gold is taken at its word on the {} that it was paid for earlier. If you have corrected any "
    "since, the claim does not hold: rename its function, and it is asked anew."
)
OLD_VOTES = (
    "Answers of an earlier run were used, so the claim is about the judge that gave them. A "
    "journal cannot see every change of a judge: name a new one if you have changed it."
)
STILL_OUT = "{} still asks for {}. Send it out only under a budget that covers them."
MUTE = "{} got mostly answers that are no votes. To ask again, call {} and run this again."


class OutOfBudget(Exception):
    """The next answers would pass the budget. `model` is the best so far, with no guarantee."""

    def __init__(self, model: CrowdClassifier, message: str) -> None:
        super().__init__(model, message)  # both, so that it pickles
        self.model = model

    def __str__(self) -> str:
        return str(self.args[-1])


def learn_from_crowd(
    X: Any,
    classifier: Any,
    crowd: AnyCrowd,
    epsilon: float,
    delta: float,
    *,
    label_price: float = 1,
    comparison_price: float | None = None,
    budget: float | None = None,
    journal: str | PathLike[str] | None = None,
    seed: int = 0,
    gold: Callable[[int], object] | None = None,
    gold_price: float = 0,
) -> CrowdClassifier:
    """Fit `classifier` to agree with the crowd's majority on all but a share epsilon of X's rows.

    That holds with probability at least 1 - delta, or else a NoGuaranteeWarning says why it is not
    claimed. With `gold`, which gives the true label of a row, the claim is about the truth. Gold
    that has no price is asked anew in each run. The crowd's ids are row numbers of X. A comparison
    costs 1 unless it is given a price. `budget` is the most to spend, over all runs on one
    `journal`, which is a file that keeps every answer.
    """
    require_probability(epsilon=epsilon, delta=delta)
    require_count("seed", seed)
    margins = _margins(crowd, has_comparison_price=comparison_price is not None)
    amounts = {"label_price": label_price, "gold_price": gold_price}
    amounts["comparison_price"] = 1 if comparison_price is None else comparison_price
    require_amount(**amounts, budget=0 if budget in (None, math.inf) else budget)
    if not (gold is None or callable(gold)):
        raise ValueError(f"gold must be a function of a row number, got a {type(gold).__name__}")
    X, (of_order, of_classifier, of_audit) = indexable(X), np.random.default_rng(seed).spawn(3)
    estimator, pool = seeded(classifier, of_classifier), np.arange(X.shape[0])
    shown = shown_columns(crowd.show, len(pool)) if isinstance(crowd, FileCrowd) else {}
    same, stages = first_equal(X, shown.values()), plan(len(pool), epsilon, delta)
    route = cheaper_route(stages, margins, Prices(label_price, amounts["comparison_price"]))
    values: dict[str, Any] = {name: float(amount) for name, amount in amounts.items()}
    values |= {"epsilon": float(epsilon), "delta": float(delta), "seed": int(seed)}
    values |= {"alpha": margins["label"], "beta": margins.get("comparison")}
    identify = partial(_identities, crowd, margins, gold if gold_price else None, len(pool))
    values |= {"classifier": described(classifier), **(judges := identify())}
    if shown:
        values["show"] = shown_digest(shown)
    if gold is None:  # so that it can be added later
        del values["gold_price"]
    settings = JobSettings(values, fingerprint(X), column_digests(X))

    def learner(rows: Ids, ys: Signs) -> Fitted:
        fit = fitted(estimator, X, rows, ys)
        return Fitted(fit, predicted_everywhere(fit, X))

    order = of_audit.permutation(pool)
    rehearse(estimator, X, order[: max(stages.batches[0], LEAST_IF_CONSTANT)])
    if isinstance(crowd, FileCrowd):
        crowd.answers.mkdir(parents=True, exist_ok=True)
        journal = Path(crowd.folder, "journal.jsonl") if journal is None else journal
    path = new_journal() if journal is None else Path(journal)
    with open_journal(path, len(pool), settings, PAUSE if journal is None else 0) as opened:
        if isinstance(crowd, FileCrowd):
            source, exhausted, notes = open_folder(crowd, opened, settings.data, shown, len(pool))
        elif isinstance(crowd, FunctionCrowd):
            source, exhausted, notes = partial(call_functions, crowd), set(), []
        else:
            source, exhausted, notes = BatchCaller(crowd, opened.entries), set(), []
        if not isinstance(crowd, FileCrowd) and any(isinstance(e, Answers) for e in opened.entries):
            notes.append(OLD_VOTES)
        replay = partial(Ledger, opened, source, budget=budget, seed=int(seed), exhausted=exhausted)
        try:
            if not shown and len(X.shape) > 1:  # The crowd then sees something else than a row.
                same = _unless_told_apart(same, replay, order, margins, stages)
            ledger = replay(same.tolist())
            h, account = learn_pool(stages, route, margins, ledger, learner, of_order, same)
            if gold is not None and account.ending != "budget":
                is_free = not gold_price or is_lookup(gold)
                if ledger.gold and not is_free:
                    notes.insert(0, OLD_GOLD.format(counted(len(ledger.gold), "row")))
                truth = ((row, call_gold(gold, ledger, row, is_free)) for row in order.tolist())
                account = _audited(account, stages, (y != (h.signs[x] == 1) for x, y in truth))
        except BaseException as error:
            if not isinstance(error, AwaitingAnswers):
                error.add_note(f"The answers so far are kept, in journal={str(path)!r}.")
            raise
        finally:
            if (later := identify()) != judges:
                opened.append(Aliases([*judges.values(), *later.values()]))
        if isinstance(crowd, FileCrowd) and not ledger.owed:
            crowd.questions.unlink(missing_ok=True)
        elif isinstance(crowd, FileCrowd) and account.ending == "budget":
            owed = counted(sum(ledger.owed.values()), "answer")
            notes.insert(0, one_line(STILL_OUT.format(crowd.questions, owed)))
    mute = {tie.rows for tie in account.near_ties if ledger.is_given_up(tie.rows)} - exhausted
    notes[:0] = [MUTE.format(counted(len(mute), "question"), CARRY_OVER.format(""))] * bool(mute)
    model = CrowdClassifier(estimator)
    model.estimator_ = h.model
    model.account_ = replace(account, spent=ledger.spent, journal=str(path), notes=tuple(notes))
    if account.ending == "budget":
        advice = f"To go on from here, pass a larger budget and journal={str(path)!r}."
        raise OutOfBudget(
            model, f"{model.account_}\nThe best model so far is this error's .model. {advice}"
        )
    if not model.guaranteed:
        warnings.warn(str(model.account_), NoGuaranteeWarning, stacklevel=2)
    return model


def _unless_told_apart(
    same: Ids, replay: Callable[..., Ledger], order: Ids, margins: Margins, stages: Plan
) -> Ids:
    """Rows with equal features may be different things. If a few copies are, none is merged."""
    rows = np.arange(len(same))
    copies = order[same[order] != order]
    copies = copies[: stages.spot_checks(len(copies))]
    with suppress(BudgetReached):
        is_steady = margins["label"] == 1 / 2
        if len(copies) and Races(replay(rows.tolist())).tells_apart(
            copies, same[copies], is_steady
        ):
            return rows
        return same
    return rows


def _audited(account: Account, stages: Plan, mistakes: Iterable[bool]) -> Account:
    """The claim then rests on the audit alone, so that has all of delta."""
    account = replace(account, against="gold", most_wrong=None, within=None)
    try:
        bound = audit(stages, mistakes)
    except BudgetReached:
        return replace(account, ending="budget")
    if bound <= stages.allowed:
        return replace(account, ending="reached", most_wrong=bound, within=bound)
    is_fitted = len(account.misfits) <= stages.epsilon * np.count_nonzero(account.labels)
    if account.ending in ("reached", "repeats"):
        account = replace(account, ending="gold" if is_fitted else "misfit")
    return replace(account, within=bound)


def _margins(crowd: AnyCrowd, has_comparison_price: bool) -> Margins:
    """With alpha and no beta, only a FunctionCrowd is asked to compare."""
    if not (isinstance(crowd, FileCrowd) or callable(getattr(crowd, "label", None))):
        raise ValueError(
            "crowd must have a method label(xs, votes). Wrap a plain function in "
            f"crowdpac.learning.FunctionCrowd; got {crowd!r}"
        )
    alpha, beta = getattr(crowd, "alpha", None), getattr(crowd, "beta", None)
    if isinstance(crowd, FileCrowd):
        compares = beta is not None or (alpha is None and has_comparison_price)
    else:
        may_compare = isinstance(crowd, FunctionCrowd) or beta is not None or alpha is None
        compares = may_compare and callable(getattr(crowd, "compare", None))
    given: dict[str, Any] = {"alpha": alpha, "beta": beta if compares else None}
    require_margin(**{name: margin for name, margin in given.items() if margin is not None})
    margins: dict[Kind, float | None] = {"label": alpha and float(alpha)}
    return (margins | {"comparison": beta and float(beta)}) if compares else margins


def _identities(crowd: Any, margins: Margins, paid_gold: Any, rows: int) -> dict[str, str]:
    """The name of paid gold says whose answers count. Under it, gold is bound as the crowd is."""
    found = {"crowd": "files"}
    if not isinstance(crowd, FileCrowd):
        compare = [crowd.compare] if "comparison" in margins else []
        found["crowd"] = identity(crowd.label, *compare, rows=rows)
    if paid_gold is not None:
        name, _, digest = identity(paid_gold, rows=rows).rpartition(" ")
        found |= {"gold": name, f"gold {name}": digest}
    return found
