"""The user's scikit-learn classifier: checked, seeded, fitted to signs, and asked in blocks."""

import inspect
import re
import warnings
from typing import Any

import numpy as np
from numpy.random import Generator
from sklearn.base import clone
from sklearn.dummy import DummyClassifier

from crowdpac.crowds.features import rows_per_block, take
from crowdpac.spec.interface import Ids, Signs, signs


def seeded(classifier: Any, rng: Generator) -> Any:
    """An unfitted copy, in which each `random_state` that was None is drawn from `rng`."""
    needed = ("fit", "predict", "get_params")
    if isinstance(classifier, type) or not all(hasattr(classifier, name) for name in needed):
        raise ValueError(
            "classifier must have fit and predict, and get_params as a scikit-learn estimator "
            f"such as SVC() has; got {classifier!r}"
        )
    if (kind := _kind(classifier)) not in ("classifier", None):
        raise ValueError(
            f"{type(classifier).__name__} is not a classifier: scikit-learn calls it a "
            f"{kind.replace('_', ' ')}. Give one that predicts the classes -1 and +1."
        )
    if "precomputed" in map(str, classifier.get_params(deep=False).values()):
        raise ValueError('the classifier is fitted to some rows, so it cannot be "precomputed"')
    _seed(copy := clone(classifier), rng)
    return copy


def _seed(part: Any, rng: Generator) -> None:
    """Randomness also hides in a splitter such as KFold, and in the candidates of a grid search."""
    if isinstance(part, type):
        return
    if getattr(part, "random_state", 0) is None:
        part.random_state = int(rng.integers(2**31))
    inner = part.get_params(deep=False) if hasattr(part, "get_params") else part
    inner = list(inner.values()) if isinstance(inner, dict) else inner
    for value in inner if isinstance(inner, list | tuple) else ():
        _seed(value, rng)


def _kind(estimator: Any) -> Any:
    """scikit-learn keeps it in a tag from version 1.6 on, and a hand-made estimator has none."""
    if hasattr(estimator, "__sklearn_tags__"):
        return estimator.__sklearn_tags__().estimator_type
    return getattr(estimator, "_estimator_type", None)


def fitted(classifier: Any, X: Any, rows: Ids, ys: Signs) -> Any:
    """A copy, fitted to these rows. Most refuse fewer than two classes, so those get a constant."""
    if len(np.unique(ys)) < 2:
        constant = DummyClassifier(strategy="constant", constant=1 if (ys == 1).any() else -1)
        # It takes only the names of the columns and of the classes from this.
        return constant.fit(take(X, np.zeros(2, dtype=np.int64)), [-1, 1])
    copy = clone(classifier)
    try:
        copy.fit(take(X, rows), ys)
    except ValueError as error:
        try:  # XGBoost takes only the classes 0 and 1.
            (copy := clone(classifier)).fit(take(X, rows), np.maximum(ys, 0))
        except ValueError:
            raise error from None
    return copy


def rehearse(classifier: Any, X: Any, rows: Ids, size: int = 10) -> None:
    """Fit to made-up labels, so that a classifier which cannot take X fails before anyone is paid.

    It takes as few rows as the classifier accepts, because a hard margin is slow on such labels.
    """
    few = rows[:size]
    try:
        with warnings.catch_warnings(action="ignore"):
            predicted_everywhere(fitted(classifier, X, few, signs(np.arange(len(few)) % 2)), X)
    except Exception as error:
        if size >= len(rows):
            error.add_note(f"This was a trial fit on {len(few):,} rows. Nothing has been bought.")
            raise
    else:
        return
    rehearse(classifier, X, rows, 2 * size)


def predicted_everywhere(model: Any, X: Any) -> Signs:
    return predicted(model, X, np.arange(X.shape[0]), (negative_class(model),))


def negative_class(model: Any) -> int:
    """Of a model that `fitted` has returned."""
    return 0 if list(getattr(model, "classes_", ())) == [0, 1] else -1


def predicted(model: Any, X: Any, rows: Ids, negatives: tuple[int, ...] = (-1,)) -> Signs:
    """The signs of these rows of X. It is an error to predict anything but 1 or a negative."""
    size = rows_per_block(X)
    blocks = (take(X, rows[at : at + size]) for at in range(0, len(rows), size))
    parts = [np.ravel(model.predict(block)) for block in blocks]
    found = np.concatenate(parts) if parts else np.zeros(0)
    if len(other := found[~np.isin(found, (*negatives, 1))]):
        raise ValueError(
            f"{type(model).__name__} is not a classifier of the classes -1 and +1: "
            f"it predicts {other.tolist()[0]!r}."
        )
    return signs(found == 1)


def described(value: Any) -> str:
    """An estimator with the parameters that are not defaults, in the same words in every process.

    Its `repr` would not do, as that is cut short and may hold addresses in memory.
    """
    if hasattr(value, "get_params") and not isinstance(value, type):
        defaults = inspect.signature(type(value)).parameters
        changed = (
            f"{name}={text}"
            for name, given in sorted(value.get_params(deep=False).items())
            if (text := described(given))
            != described(defaults[name].default if name in defaults else None)
        )
        return f"{type(value).__name__}({', '.join(changed)})"
    if isinstance(value, np.ndarray | np.generic):
        return described(value.tolist())
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(described, value))}]"
    if isinstance(value, dict | set | frozenset):
        parts = value.items() if isinstance(value, dict) else value
        return f"{{{', '.join(sorted(map(described, parts)))}}}"
    return str(getattr(value, "__qualname__", "")) or re.sub(r" at 0x\w+", "", repr(value))
