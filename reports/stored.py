"""A Report as the bytes of report.json, and back."""

import math
from dataclasses import fields, is_dataclass, replace
from graphlib import CycleError
from typing import Any

import msgspec

from crowdpac.reports.graph import depths
from crowdpac.spec.records import FORMAT, Evidence, Plot, Report, Series
from crowdpac.text import one_line


def encode(report: Report) -> bytes:
    return msgspec.json.format(msgspec.json.encode(_storable(report)), indent=1) + b"\n"


def decode(content: bytes) -> Report:
    """A ValueError goes on from the file's name to say what is wrong with it."""
    try:
        data = msgspec.json.decode(content.removeprefix(b"\xef\xbb\xbf"))  # some editors add it
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise _damaged(str(error)) from None
    number = data.get("format") if isinstance(data, dict) else None
    if type(number) is not int or number < 1:
        raise ValueError("is not a crowdpac report: it has no format number")
    if number > FORMAT:
        raise ValueError(
            f"has format {number}, and this crowdpac reads up to format {FORMAT}: upgrade crowdpac"
        )
    try:
        report = msgspec.convert(data, Report)
    except msgspec.ValidationError as error:
        raise _damaged(str(error)) from None
    _require_sound_graph(report)
    _require_earned_passes(report)
    return report


def _require_sound_graph(report: Report) -> None:
    ids = {claim.id for claim in report.claims}
    if len(ids) < len(report.claims):
        raise _damaged("a claim is listed twice")
    for claim in report.claims:
        if unknown := {*claim.rests_on, *claim.undermined_by, *claim.argued_beneath} - ids:
            raise _damaged(f"{claim.id} rests on the unknown claim {min(unknown)}")
        if any(item.claim != claim.id for item in claim.evidence):
            raise _damaged(f"{claim.id} holds evidence for another claim")
    try:
        depths(report.claims)
    except CycleError as error:
        raise _damaged(f"{error.args[1][0]} rests on itself") from None


def _require_earned_passes(report: Report) -> None:
    results = [("the verdict", report.verdict, report.evidence)]
    results += [(claim.id, claim.status, claim.evidence) for claim in report.claims]
    for name, result, evidence in results:
        if result == "passed" and {item.outcome for item in evidence} - {"not-run"} != {"passed"}:
            raise _damaged(f"{name} is marked as passed, against its evidence")
    for claim in report.claims:
        proofs = [
            item for item in claim.evidence if (item.kind, item.outcome) == ("proof", "passed")
        ]
        if claim.proved and not proofs:
            raise _damaged(f"{claim.id} is marked as proved, without a proof")


def _damaged(why: str) -> ValueError:
    return ValueError(f"is damaged: {one_line(why)}")


def _storable(value: Any) -> Any:
    """JSON has no infinity, no NaN, no numpy values and, in UTF-8, no lone surrogates."""
    if isinstance(value, Series):
        points = [p for p in zip(value.x, value.y, strict=False) if all(map(math.isfinite, p))]
        x, y = tuple(float(x) for x, _ in points), tuple(float(y) for _, y in points)
        value = replace(value, x=x, y=y)
    if isinstance(value, Plot):
        value = replace(value, marks={k: x for k, x in value.marks.items() if math.isfinite(x)})
    if isinstance(value, Evidence):  # to Python a truth value is an int, but not to JSON
        truths = {k: str(v) for k, v in value.figures.items() if isinstance(v, bool)}
        value = replace(value, figures=value.figures | truths)
    if is_dataclass(value):
        return {field.name: _storable(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, dict):
        return {_storable(key): _storable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_storable(item) for item in value]
    if isinstance(value, str):
        return value.encode(errors="backslashreplace").decode()
    if hasattr(value, "tolist"):
        return _storable(value.tolist())
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
