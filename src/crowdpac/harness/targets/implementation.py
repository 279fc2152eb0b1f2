"""The code under test, as a table of functions."""

import difflib
import inspect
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
    notes: tuple[str, ...] = ()  # names that look like misspelt functions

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
    names = [name for name in dir(source) if not name.startswith("_") and name not in CONTRACTS]
    names = [name for name in names if callable(getattr(source, name, None))]
    notes = misspellings(names, list(functions), wanted)
    if not functions:
        raise no_function_error(notes, names, wanted)
    for name, function in functions.items():
        _require_signature(wanted[name], function)
    classes = getattr(source, "hypothesis_classes", None)
    if classes is not None and (isinstance(classes, str) or not isinstance(classes, Iterable)):
        classes = [classes]
    return Implementation(functions, None if classes is None else tuple(classes), notes)


def misspellings(names: list[str], provided: list[str], wanted: Contracts) -> tuple[str, ...]:
    """A note for each name that is close to a function that was not provided."""
    missing = [name for name in wanted if name not in provided]
    return tuple(
        f"{name} is not {_use(wanted)}. Did you mean {wanted[close].signature}?"
        for name in names
        if name not in provided
        for close in difflib.get_close_matches(name.lower(), missing, n=1, cutoff=0.65)
    )


def no_function_error(notes: tuple[str, ...], names: list[str], wanted: Contracts) -> LoadError:
    lines = [f"it has no function that can be {_use(wanted)}.", *notes]
    if RANK.function in names:
        lines.append("rank has no contract to check. `crowdpac bench` measures it.")
    signatures = [f"  {contract.signature}" for contract in wanted.values()]
    return LoadError("\n".join([*lines, "The functions are:", *signatures]))


def _use(wanted: Contracts) -> str:
    return "measured" if RANK.function in wanted else "checked"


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
