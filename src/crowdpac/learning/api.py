"""learn_from_crowd: checks its arguments, opens the journal, and turns the result into a model."""

import math
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from functools import partial
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from crowdpac.crowds.classifiers import described, fitted, predicted, seeded
from crowdpac.crowds.features import fingerprint, indexable
from crowdpac.crowds.live.calls import FunctionCrowd, call_crowd, call_functions
from crowdpac.crowds.live.files import FileCrowd, claim_folder, send_out
from crowdpac.crowds.live.inbox import collect
from crowdpac.crowds.live.journal import FORMAT, Head, Journal, Setting, open_journal
from crowdpac.crowds.live.ledger import Ledger, Prices
from crowdpac.crowds.live.questions import require_unanswered, shown_columns
from crowdpac.learning.model import CrowdClassifier
from crowdpac.learning.plan import plan
from crowdpac.learning.routes import Margins, cheaper_route
from crowdpac.learning.stages import Fitted, learn_pool
from crowdpac.spec.interface import Crowd, Ids, Signs
from crowdpac.spec.parameters import require_count, require_margin, require_probability

AnyCrowd = Crowd | FunctionCrowd | FileCrowd


class NoGuaranteeWarning(UserWarning):
    """A model was returned for which the (epsilon, delta) guarantee is not claimed."""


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
    comparison_price: float = 1,
    budget: float | None = None,
    journal: str | PathLike[str] | None = None,
    seed: int = 0,
) -> CrowdClassifier:
    """Fit `classifier` so that it errs on at most a share epsilon of the rows of X.

    That holds with probability at least 1 - delta, or else a NoGuaranteeWarning says why it is not
    claimed. The crowd's ids are row numbers of X. `budget` is the most to spend, in the unit of the
    prices and over all runs on one `journal`, which is a file that keeps every answer.
    """
    require_probability(epsilon=epsilon, delta=delta)
    require_count("seed", seed)
    _require_amounts(label_price=label_price, comparison_price=comparison_price)
    _require_amounts(budget=0 if budget in (None, math.inf) else budget)
    X, margins = indexable(X), _margins(crowd)
    of_order, of_classifier = np.random.default_rng(seed).spawn(2)
    estimator, pool = seeded(classifier, of_classifier), np.arange(X.shape[0])
    prices = Prices(float(label_price), float(comparison_price))
    settings: dict[str, Setting] = {
        "epsilon": float(epsilon),
        "delta": float(delta),
        **vars(margins),
        "label_price": prices.label,
        "comparison_price": prices.comparison,
        "seed": int(seed),
        "classifier": described(classifier),
    }

    def learner(rows: Ids, ys: Signs) -> Fitted:
        fit = fitted(estimator, X, rows, ys)
        return Fitted(fit, predicted(fit, X, pool))

    stages = plan(len(pool), epsilon, delta)
    route = cheaper_route(stages, margins, prices)
    with _ledger(X, crowd, journal, settings, prices, budget) as ledger:
        h, account = learn_pool(stages, route, margins, ledger, learner, of_order)
    model = CrowdClassifier(estimator)
    model.estimator_, model.account_ = h.model, account
    if account.ending == "budget":
        advice = "Run it again with a larger budget, and it goes on from here."
        if journal is None and not isinstance(crowd, FileCrowd):
            advice = "No journal was given, so a run with a larger budget starts afresh."
        raise OutOfBudget(
            model, f"{account}\nThe best model so far is this error's .model. {advice}"
        )
    if not model.guaranteed:
        warnings.warn(str(account), NoGuaranteeWarning, stacklevel=2)
    return model


@contextmanager
def _ledger(
    X: Any,
    crowd: AnyCrowd,
    path: str | PathLike[str] | None,
    settings: Mapping[str, Setting],
    prices: Prices,
    budget: float | None,
) -> Iterator[Ledger]:
    journaled = path is not None or isinstance(crowd, FileCrowd)
    head = Head(FORMAT, int(X.shape[0]), fingerprint(X) if journaled else "")
    if isinstance(crowd, FileCrowd):
        source = partial(send_out, crowd, shown_columns(crowd.show, head.rows))
        claim_folder(crowd, head.data)
        path = Path(crowd.folder, "journal.jsonl") if path is None else path
    elif isinstance(crowd, FunctionCrowd):
        source = partial(call_functions, crowd)
    else:
        source = partial(call_crowd, crowd)
    opening = nullcontext(Journal()) if path is None else open_journal(Path(path), head, settings)
    with opening as journal:
        ledger = Ledger(source, journal, prices, budget)
        if isinstance(crowd, FileCrowd):
            require_unanswered(crowd.questions, crowd.answers)
            collect(crowd.answers, ledger, head.rows, crowd.labels, crowd.options)
        yield ledger
        if isinstance(crowd, FileCrowd):  # no question is open
            crowd.questions.unlink(missing_ok=True)


def _margins(crowd: AnyCrowd) -> Margins:
    files = isinstance(crowd, FileCrowd)
    if not (hasattr(crowd, "alpha") and (files or hasattr(crowd, "label"))):
        raise ValueError(
            "crowd must have a margin alpha and a method label(xs, votes). Wrap a plain function "
            f"in crowdpac.learning.FunctionCrowd; got {crowd!r}"
        )
    require_margin(alpha=crowd.alpha)
    beta = getattr(crowd, "beta", None) if files or hasattr(crowd, "compare") else None
    if beta is not None:
        require_margin(beta=beta)
    return Margins(float(crowd.alpha), None if beta is None else float(beta))


def _require_amounts(**named: object) -> None:
    for name, value in named.items():
        if not (isinstance(value, Real) and 0 <= float(value) < math.inf):
            raise ValueError(f"{name} must be a finite number, and not negative; got {value!r}")
