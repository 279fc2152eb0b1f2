"""Which code each model stands for. templates/pins.json has its hashes, as last reviewed."""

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
    code.label_votes: ("reference.labelling:compare_and_label",),
    code.start_of_search: ("reference.binary_search:find_threshold",),
    code.filter_plan: ("reference.filtering:run_filter",),
    code.coin_bias: ("reference.anti_concentration:anti_anti_concentrate",),
    classics.left_inside: ("reference.filtering:find_supports", "reference.filtering:run_filter"),
    filtering.fate: ("reference.filtering:sift_by_supports",),
    filtering.x_minus: ("reference.filtering:filter_mistakes", "reference.filtering:find_supports"),
    code.natural_lesson: ("reference.natural:learn_natural",),
    code.first_lesson: ("reference.phases:learn_phase_1",),
    code.blur_eta: ("reference.phases:learn_phase_1",),
    code.second_lesson: ("reference.phases:learn_phase_2",),
    code.second_draws: ("reference.phases:learn_phase_2",),
    code.third_lesson: ("reference.phases:learn_phase_3",),
    classifiers.majority_errs: ("reference.boosting:Boosted",),
    learning.learn: ("reference.boosting:learn",),
    frugal.result: ("algorithms.frugal:learn",),
    certificate.is_certified: tuple(
        f"algorithms.frugal:{name}" for name in ("compare_and_label", "sort", "find_threshold")
    ),
}
# A phase gets its numbers from this function, but does not rest on the other phases that it calls.
CALLED_BY: dict[object, tuple[str, ...]] = {code.sizes: ("reference.boosting:learn",)}

# The proofs read the functions of these modules whole, and so judge any edit of them.
FORMULAS = ("spec.formulas", "spec.plan", "spec.voting_rules")
# These are copied by a model, or not read at their call, so an edit of them needs a review.
NOT_READ_WHOLE = ("rejection_batch", "race", "stages")
