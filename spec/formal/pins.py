"""Which code each model stands for. templates/pins.txt holds that code as it was last reviewed."""

from crowdpac.spec.formal import (
    certificate,
    classics,
    classifiers,
    code,
    filtering,
    frugal,
    labelling,
    learning,
)

# A model also stands for all that this code calls.
STANDS_FOR: dict[object, tuple[str, ...]] = {
    labelling.pairs: ("reference.quicksort:sort",),
    code.comparison_votes: ("reference.labelling:compare_and_label", "reference.voting:majority"),
    code.coin_bias: ("reference.anti_concentration:anti_anti_concentrate",),
    classics.left_inside: ("reference.filtering:find_supports", "reference.filtering:run_filter"),
    filtering.fate: ("reference.filtering:sift_by_supports",),
    filtering.x_minus: ("reference.filtering:filter_mistakes", "reference.filtering:find_supports"),
    code.natural_lesson: ("reference.natural:learn_natural",),
    code.first_lesson: ("reference.phases:learn_phase_1",),
    code.second_draws: ("reference.phases:learn_phase_2",),
    code.third_lesson: ("reference.phases:learn_phase_3",),
    classifiers.majority_errs: ("reference.boosting:Boosted",),
    learning.learn: ("reference.boosting:learn",),
    frugal.result: ("algorithms.frugal:learn",),
    certificate.is_certified: ("algorithms.frugal:compare_and_label",),
}

# The proofs read the functions of these modules whole, and so judge any edit of them.
FORMULAS = ("spec.formulas", "spec.plan", "spec.voting_rules")
# These they read in part, or not at the call that uses them, so they are pinned too.
NOT_READ_WHOLE = ("rejection_batch", "race", "stages")
