"""The thirteen functions that an implementation may provide, and what each promises."""

from dataclasses import dataclass

HYPOTHESIS_CLASSES = ("thresholds", "intervals", "halfspaces")  # of the tasks that learners get
FRESH_VOTES = "Each vote must be a fresh draw. A deterministic judge breaks that premise."


@dataclass(frozen=True)
class Contract:
    function: str
    parameters: tuple[str, ...]
    promise: str

    @property
    def signature(self) -> str:
        return f"{self.function}({', '.join(self.parameters)})"

    @property
    def sentence(self) -> str:
        return f"{self.signature} {self.promise}."

    @property
    def learns(self) -> bool:
        return "task" in self.parameters


_ON_A_SET = ("xs", "crowd", "delta", "rng")
_ON_A_TASK = ("task", "crowd", "epsilon", "delta", "rng")
_LIKELY = "with probability at least 1 - delta"
_LEARNS = f"returns a classifier of error at most epsilon, {_LIKELY}"
_WEAK = "returns a classifier of error at most sqrt(epsilon)/2"

# Each function comes after those that the paper builds it from, and findings keep this order.
CONTRACTS = {
    contract.function: contract
    for contract in (
        Contract("majority", ("votes",), "returns the more frequent sign, either one on a tie"),
        Contract("sort", _ON_A_SET, f"returns the ids in ascending order, {_LIKELY}"),
        Contract(
            "find_threshold", _ON_A_SET, f"counts the negatives among the sorted ids, {_LIKELY}"
        ),
        Contract(
            "compare_and_label",
            _ON_A_SET,
            f"returns the ids in ascending order and their signs, {_LIKELY}",
        ),
        Contract(
            "anti_anti_concentrate",
            ("h", "eta", "rng"),
            "turns a classifier of error at most eta into one of error in [eta/2, 3 eta/2]",
        ),
        Contract(
            "find_supports",
            ("xs", "crowd", "epsilon", "delta", "rng"),
            "returns a negative and a positive from xs, or None for either; the chance that either "
            "has the wrong sign is at most delta/8, and so is the chance that both are right but "
            "leave a share sqrt(epsilon)/4 or more of xs between them",
        ),
        Contract(
            "sift_by_supports",
            ("xs", "h", "x_minus", "x_plus", "crowd", "epsilon", "rng"),
            "returns the mistakes of h outside the supports, and the ids between them; an id "
            "enters a list where it does not belong with probability at most sqrt(epsilon)/4, and "
            "a mistake enters one of the two with probability at least 4 beta/(1 + 2 beta)",
        ),
        Contract(
            "filter_mistakes",
            ("xs", "h", "crowd", "epsilon", "delta", "rng"),
            "returns each mistake of h with probability at least 4 beta/(1 + 2 beta) - delta, "
            "and each other id with probability at most sqrt(epsilon)/4 + delta",
        ),
        Contract("learn_natural", _ON_A_TASK, _LEARNS),
        Contract(
            "learn_phase_1",
            _ON_A_TASK,
            f"returns a classifier of error in [sqrt(epsilon)/6, sqrt(epsilon)/2], {_LIKELY}/3",
        ),
        Contract(
            "learn_phase_2",
            ("task", "crowd", "h1", "epsilon", "delta", "rng"),
            f"{_WEAK} on D_2, which gives half of its weight to where h1 errs, {_LIKELY}/3",
        ),
        Contract(
            "learn_phase_3",
            ("task", "crowd", "h1", "h2", "epsilon", "delta", "rng"),
            f"{_WEAK} on D_3, where h1 and h2 disagree, {_LIKELY}/3",
        ),
        Contract("learn", _ON_A_TASK, _LEARNS),
    )
}

# What `crowdpac bench` measures. `rank` promises nothing that could be checked.
RANK = Contract(
    "rank", ("xs", "crowd", "budget", "rng"), "returns the best ascending order for so many votes"
)
MEASURED = {"rank": RANK} | {
    name: CONTRACTS[name] for name in ("sort", "find_threshold", "compare_and_label")
}
