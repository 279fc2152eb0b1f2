"""Where a check, a function and a claim stand after a run, in the words that every format uses."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from crowdpac.spec.contracts import CONTRACTS
from crowdpac.spec.errata import ERRATA
from crowdpac.spec.records import Aspect, Claim, ClaimResult, Evidence, Figures, Report, Subject
from crowdpac.text import counted, figure, listed

Tone = Literal[
    "proved", "argued", "checked", "passed", "weak", "refuted", "failed", "undecided", "not-run"
]
MARKS = {
    "proved": "●",
    "argued": "◐",
    "checked": "~",
    "passed": "✓",
    "weak": "!",
    "refuted": "≠",
    "failed": "✗",
    "undecided": "?",
    "not-run": "○",
}
# One word for each way in which a claim can stand as printed, and what it means.
GROUPS = {
    "sound": "It stands as printed.",
    "false": "Its statement is wrong.",
    "slip": "Its pseudocode has a slip.",
    "gap": "Its proof has a gap.",
    "inherited": "It uses something faulty.",
}
AS_PRINTED = {"holds": "sound", "false": "false", "gap": "gap in the proof"}
BY_FAULT: dict[tuple[str, str | None], str] = {
    ("false", "slip"): "has a slip",
    ("false", "inherited"): "inherits a fault",
    ("gap", "inherited"): "its proof inherits a fault",
}
ERRATUM_KINDS = {
    "false": "false statement",
    "undefined": "undefined step",
    "gap": "gap in a proof",
    "slip": "slip",
}
KINDS = {
    "proof": "The kernel and z3 derive it for all values, from the trusted facts that it lists.",
    "exact": "No case of a stated finite range fails. There is no rounding unless it says so.",
    "property": "None of the examples that Hypothesis generated fails.",
    "statistical": "A test of a probability found no violation, and says which it would catch.",
    "counterexample": "A witness, computed again in this run, refutes the printed text.",
}
REFUTES = {"gap": "refutes a step of the printed proof", "slip": "shows a slip in the printed text"}
PARTLY_ARGUED = ", partly argued"
UNSUPPORTED = "; its supports did not all run"
SLACK = "slack of "
ON_SLACK = (
    "The factor by which each constant, alone, can shrink before the exact check of its claim "
    "fails. It holds for the cases of that check, and may be less outside them. For k1 and k2 the "
    "check adds up the exact chances of a wrong majority, so the claim itself may bear more."
)
CHANGED = "The words above were written for other formulas. These, taken in exact reals, are new:"
FINITE_SIZES = (
    "Cost is compared with an explicit budget, at the sizes tried. "
    "Finite sizes cannot prove a limit."
)

# A pass is weak if the test could have missed a rate of so many times its bound, or a rate so far
# above it. Where the test does not say what it would catch, it is weak with so few trials.
MOST_EXCESS = 10
MOST_DISTANCE = 1 / 3
LEAST_TRIALS = 30
WEAK = "A test passed, but its trials were too few to catch more than a gross violation."


@dataclass(frozen=True)
class Standing:
    tone: Tone
    words: str

    @property
    def mark(self) -> str:
        return MARKS[self.tone]


@dataclass(frozen=True)
class FunctionRow:
    name: str
    standing: Standing
    correctness: str
    cost: str
    claims: tuple[ClaimResult, ...]


def of_evidence(item: Evidence) -> Standing:
    if (item.kind, item.outcome) == ("counterexample", "passed"):
        fault = ERRATA[item.erratum].kind if item.erratum in ERRATA else "false"
        return Standing("refuted", REFUTES.get(fault, "refutes the printed text"))
    if item.outcome != "passed":
        return Standing(item.outcome, item.outcome.replace("-", " "))
    if weakness(item):
        return Standing("weak", "passed weakly")
    return Standing("proved", "proved") if item.kind == "proof" else Standing("checked", "passed")


def weakness(item: Evidence) -> str:
    """A sentence on why this pass is weak, or "" if it is not."""
    if item.outcome != "passed" or item.kind not in ("statistical", "property"):
        return ""
    trials = _number(item, "trials", "calls", "examples")
    amount = "Its trials" if trials is None else counted(int(trials), "trial")
    # The second name of each figure is from the audits, or from earlier releases.
    bound = _number(item, "bound", "promised failure probability")
    rate = _number(item, "would catch a rate of", "would catch, in any one case, a rate of")
    if rate is not None and bound is not None:
        if rate <= MOST_EXCESS * bound and rate - bound <= MOST_DISTANCE:
            return ""
        return f"{amount} would catch only a rate of {rate:.2g}, where {bound:.2g} is allowed."
    if (excess := _number(item, "would catch an excess of")) is not None:
        if excess <= MOST_EXCESS:
            return ""
        return f"{amount} would catch only {figure(excess)} times the rate that is allowed."
    if "trials" in item.figures:
        return f"{amount} cannot say what rate the test would catch."
    return f"It rests on only {amount}." if trials is not None and trials < LEAST_TRIALS else ""


def of_claim(claim: ClaimResult, report: Report) -> Standing:
    if claim.status == "failed":
        culprits = (_tested(item, report) for item in claim.evidence if item.outcome == "failed")
        return Standing("failed", f"failed for {listed(culprits)}")
    if claim.status == "not-run":
        return Standing("not-run", _why_not_run(claim, report))
    if claim.status == "undecided":
        in_doubt = any(item.outcome == "undecided" for item in claim.evidence)
        return Standing("undecided", "undecided" if in_doubt else "partly run")
    if claim.undermined_by:
        return Standing("undecided", "passed, but rests on a failed claim")
    if formal_statement(claim) and not claim.proved:
        return Standing("undecided", "passed, but rests on an undecided proof")
    passed = [item for item in claim.evidence if item.outcome == "passed"]
    if report.scope == "implementation":
        alone = " alone" if any(i.function in report.not_provided for i in claim.evidence) else ""
        standing, tested = _of_passes(passed), listed(_tested(item, report) for item in passed)
        return Standing(standing.tone, f"{standing.words} for {tested}{alone}")
    if all(item.kind == "counterexample" for item in passed):
        return Standing("undecided", "refuted, repair not checked")
    if _is_assumption(claim.id):
        return Standing("checked", "assumed, not proved")
    beneath = [id_ for id_ in claim.argued_beneath if not _is_assumption(id_)]
    argued = bool(claim.argued or beneath)
    words = "as printed" if claim.as_printed == "holds" else "once repaired"
    changed = bool(changed_formulas(claim))
    words += ", for changed formulas" * changed
    words += PARTLY_ARGUED * argued + UNSUPPORTED * bool(supports_not_run(claim, report))
    if not claim.proved:
        return Standing("checked", f"checked {words}")
    return Standing("argued" if argued or changed else "proved", f"proved {words}")


def supports_not_run(claim: ClaimResult, report: Report) -> list[ClaimResult]:
    """The claims beneath this one, directly or not, of which the run left out some or all."""
    by_id, beneath = {other.id: other for other in report.claims}, list(claim.rests_on)
    for id_ in beneath:
        beneath += [lower for lower in by_id[id_].rests_on if lower not in beneath]
    incomplete = {item.claim for item in left_out(report)}
    below = (other for other in report.claims if other.id in beneath)
    return [other for other in below if other.status == "not-run" or other.id in incomplete]


def tally(report: Report) -> list[tuple[int, Standing]]:
    """How many claims stand where, for each standing that some have. It is also the key."""
    counts: Counter[str] = Counter(of_claim(claim, report).tone for claim in report.claims)
    changed = any(map(changed_formulas, report.claims))
    labels: dict[Tone, str] = {
        "proved": "proved",
        "argued": f"proved but partly argued{' or for changed formulas' * changed}",
        "checked": "only checked",
        "passed": "passed for this code",
        "weak": "passed weakly",
        "failed": "failed",
        "undecided": "undecided",
        "not-run": "not run",
    }
    return [(counts[tone], Standing(tone, words)) for tone, words in labels.items() if counts[tone]]


def is_limit_unproved(claim: ClaimResult) -> bool:
    """Whether all that speaks for its bounds on cost was seen at finite sizes."""
    return not claim.proved and any(item.aspect == "cost" for item in claim.evidence)


def formal_statement(claim: ClaimResult) -> str | None:
    return next((i.proof.statement for i in claim.evidence if i.proof and i.proof.whole), None)


def formulas(claim: ClaimResult) -> str:
    """The source of the formulas that the proof of its statement read."""
    read = next((i.proof.formulas for i in claim.evidence if i.proof and i.proof.whole), {})
    return "\n\n".join(f"# {name}\n{source}" for name, source in read.items())


def changed_formulas(claim: ClaimResult) -> str:
    """The source of those, in any of its proofs, that are not as they were last reviewed."""
    proofs = [item.proof for item in claim.evidence if item.proof]
    changed = {name: proof.formulas.get(name, "") for proof in proofs for name in proof.changed}
    return "\n\n".join(f"# {name}\n{source}" for name, source in changed.items())


def slack(report: Report) -> list[tuple[str, Evidence]]:
    """Each constant whose slack was computed, with the check that has the figures."""
    named = ((name, item) for item in report.evidence for name in item.figures)
    return [(name.removeprefix(SLACK), item) for name, item in named if name.startswith(SLACK)]


def left_out(report: Report) -> list[Evidence]:
    """The checks that should have run and did not."""
    return [item for item in report.evidence if item.outcome == "not-run" and item.applies]


def functions(report: Report) -> list[FunctionRow]:
    rows, incomplete = [], {item.function for item in left_out(report)}
    for name in sorted({*report.provided, *report.not_provided}, key=function_rank):
        items = [item for item in report.evidence if item.function == name]
        claims = tuple(c for c in report.claims if any(item.claim == c.id for item in items))
        if name in report.not_provided:
            rows.append(FunctionRow(name, Standing("not-run", "not provided"), "", "", claims))
        else:
            correctness, cost = _score(_on(items, "correctness")), _score(_on(items, "cost"))
            standing = _of_function(items, name in incomplete)
            rows.append(FunctionRow(name, standing, correctness, cost, claims))
    return rows


def function_rank(name: str | None) -> tuple[int, str]:
    """The paper first, then each function after those that it is built from."""
    order = [None, *CONTRACTS]
    return (order.index(name) if name in order else len(order), name or "")


def support(claim: ClaimResult, subject: Subject) -> str:
    """A claim's evidence about one subject in brief: its kinds if all passed, else the score."""
    items = [item for item in claim.evidence if item.subject == subject]
    if not items or any(item.outcome != "passed" for item in items):
        return _score(items)
    by_kind = {kind: [item for item in items if item.kind == kind] for kind in KINDS}
    return ", ".join(kind + _weak_among(some) for kind, some in by_kind.items() if some)


def by_subject(claim: ClaimResult, report: Report) -> list[tuple[str, list[Evidence]]]:
    """A claim's evidence under the name of what it is about, each witness before the repair."""
    code = "the reference" if report.scope == "everything" else "this code"
    ordered = sorted(
        claim.evidence, key=lambda item: (item.kind != "counterexample", not item.proof)
    )
    return [
        (name, items)
        for subject, name in (("paper", "the paper"), ("implementation", code))
        if (items := [item for item in ordered if item.subject == subject])
    ]


def further_figures(item: Evidence) -> Figures:
    """The figures, without the texts that the summary has already."""
    return {k: v for k, v in item.figures.items() if not (isinstance(v, str) and v in item.summary)}


def group(claim: Claim) -> str:
    """Only a statement with a fault of its own is called false."""
    if claim.as_printed == "holds":
        return "sound"
    return claim.fault if claim.fault in ("slip", "inherited") else claim.as_printed


def groups(report: Report) -> dict[str, list[ClaimResult]]:
    """The claims of each group that has any."""
    found = {word: [claim for claim in report.claims if group(claim) == word] for word in GROUPS}
    return {word: claims for word, claims in found.items() if claims}


def grade(claim: Claim) -> str:
    """How the printed claim stands, in a few more words than its group."""
    return BY_FAULT.get((claim.as_printed, claim.fault), AS_PRINTED[claim.as_printed])


def _number(item: Evidence, *names: str) -> float | None:
    values = (item.figures.get(name) for name in names)
    return next((value for value in values if isinstance(value, int | float)), None)


def _is_assumption(claim_id: str) -> bool:
    return claim_id.startswith("assumption")


def _tested(item: Evidence, report: Report) -> str:
    if item.subject == "paper":
        return "the paper"
    return item.function if item.function and report.scope != "everything" else "the reference"


def _why_not_run(claim: ClaimResult, report: Report) -> str:
    if not claim.evidence:
        return "no evidence" if report.scope == "everything" else "not checked"
    absent = all(item.function in report.not_provided for item in claim.evidence)
    return "not provided" if absent else "not run"


def _of_function(items: Sequence[Evidence], incomplete: bool) -> Standing:
    outcomes = {item.outcome for item in items}
    if "failed" in outcomes:
        wrong = any(item.outcome == "failed" for item in _on(items, "correctness"))
        return Standing("failed", "failed" if wrong else "failed on cost")
    if "undecided" in outcomes:
        return Standing("undecided", "undecided")
    if "passed" not in outcomes:
        return Standing("not-run", "not run")
    if incomplete:
        return Standing("undecided", "partly run")
    return _of_passes([item for item in items if item.outcome == "passed"])


def _of_passes(passed: Sequence[Evidence]) -> Standing:
    """Code gets its tick only if some check that is not weak speaks for its results."""
    if all(map(weakness, _on(passed, "correctness") or passed)):
        return Standing("weak", "passed weakly")
    return Standing("passed", "passed")


def _on(items: Sequence[Evidence], aspect: Aspect) -> list[Evidence]:
    return [item for item in items if item.aspect == aspect]


def _score(items: Sequence[Evidence]) -> str:
    counts = Counter(item.outcome for item in items)
    parts = [
        f"{counts[outcome]} {outcome.replace('-', ' ')}"
        + _weak_among([item for item in items if item.outcome == outcome])
        for outcome in ("failed", "undecided", "passed", "not-run")
        if counts[outcome]
    ]
    return ", ".join(parts) or "none"


def _weak_among(items: Sequence[Evidence]) -> str:
    weak = sum(bool(weakness(item)) for item in items)
    return "" if not weak else " (weak)" if weak == len(items) else f" ({weak} weak)"
