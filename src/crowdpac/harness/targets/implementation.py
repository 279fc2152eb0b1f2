"""The code under test, as a table of functions."""

import difflib
import inspect
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from crowdpac import reference
from crowdpac.spec.contracts import CONTRACTS, HYPOTHESIS_CLASSES, RANK, Contract

Contracts = Mapping[str, Contract]  # the functions to look for


class LoadError(ValueError):
    """The target cannot be checked at all. The message is for the user."""


class Breach(Exception):
    """An outside program broke the protocol or ended. The message is the whole finding."""


@dataclass(frozen=True)
class Implementation:
    functions: Mapping[str, Callable[..., Any]]
    hypothesis_classes: tuple[str, ...] | None = None  # None for all of them
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        known = ", ".join(HYPOTHESIS_CLASSES)
        if self.hypothesis_classes == ():
            raise LoadError(f"hypothesis_classes is empty. Leave it out, or name some of {known}.")
        for name in self.hypothesis_classes or ():
            if name not in HYPOTHESIS_CLASSES:
                raise LoadError(f"hypothesis_classes names {name!r}, which is none of {known}.")


def implementation_of(source: object, wanted: Contracts = CONTRACTS) -> Implementation:
    """Read the functions off a module or an object, and check how they take their arguments."""
    functions = {
        name: function for name in wanted if (function := getattr(source, name, None)) is not None
    }
    public = {name: getattr(source, name, None) for name in dir(source) if name[0] != "_"}
    helpers = {name: value for name, value in public.items() if callable(value)}
    require_known_names(helpers | functions, wanted)
    for name, function in functions.items():
        _require_signature(wanted[name], function)
    classes = getattr(source, "hypothesis_classes", None)
    if classes is not None and (isinstance(classes, str) or not isinstance(classes, Iterable)):
        classes = [classes]
    return Implementation(functions, None if classes is None else tuple(classes))


def require_known_names(offered: Mapping[str, Any], wanted: Contracts) -> None:
    """Refuse a misspelt name, or code with none of ours. A program's functions come as None."""
    use = "measured" if RANK.function in wanted else "checked"
    missing = [contract for name, contract in wanted.items() if name not in offered]
    lines = [
        f"{name} would not be {use}. Did you mean {contract.signature}? "
        "If it is a helper, start its name with an underscore."
        for name, function in offered.items()
        for contract in missing
        if name not in CONTRACTS
        and _is_misspelling(name, contract.function)
        and (function is None or _takes_arguments_of(contract, function))
    ]
    if len(missing) == len(wanted):
        lines.insert(0, f"it has no function that can be {use}.")
        if RANK.function in offered:
            lines.append("rank has no contract to check. `crowdpac bench` measures it.")
        lines += ["The functions are:", *(f"  {contract.signature}" for contract in missing)]
    if lines:
        raise LoadError("\n".join(lines))


def _is_misspelling(name: str, ours: str) -> bool:
    """Whether it differs only in case and underscores, by one slip, or in a few of many letters."""
    name, ours = (re.sub(r"[\W_]", "", word.lower()) for word in (name, ours))
    # Another number, a prefix or a suffix makes another word: learn_phase, qsort, majority_of.
    if re.findall(r"\d", name) != re.findall(r"\d", ours) or name[:1] != ours[0]:
        return False
    if name.startswith(ours):
        return len(name) <= len(ours) + 1
    # Two words that are one slip apart become equal when each loses at most one letter.
    a, b = ({word[:i] + word[i + 1 :] for i in range(len(word) + 1)} for word in (name, ours))
    return bool(a & b) or difflib.SequenceMatcher(None, name, ours).ratio() >= 0.85


def _takes_arguments_of(contract: Contract, function: Any) -> bool:
    """As many of them, or most of them by name. So `sqrt` is not taken for `sort`."""
    try:
        taken = () if inspect.isclass(function) else inspect.signature(function).parameters
    except (TypeError, ValueError):  # compiled functions may not tell
        return False
    ours = contract.parameters
    return len(taken) == len(ours) or 2 * len(set(taken) & set(ours)) > len(ours)


def _require_signature(contract: Contract, function: Any) -> None:
    name = contract.function
    if not callable(function):
        raise LoadError(f"{name} is not a function. It must be {contract.signature}.")
    try:
        # A decorator may supply arguments, so what counts is how its wrapper can be called.
        signature = inspect.signature(function, follow_wrapped=False)
    except (TypeError, ValueError):  # compiled functions may not tell
        return
    try:
        signature.bind(*contract.parameters)
    except TypeError:
        raise LoadError(
            f"{name}{signature} has the wrong signature. It must be {contract.signature}, "
            "with the arguments passed by position."
        ) from None
    taken = tuple(signature.parameters)[: len(contract.parameters)]
    if taken != contract.parameters and sorted(taken) == sorted(contract.parameters):
        raise LoadError(
            f"{name}{signature} takes its arguments in the wrong order. "
            f"It must be {contract.signature}, as they are passed by position."
        )


REFERENCE = implementation_of(reference)
