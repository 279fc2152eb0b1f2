"""A concrete setting for the premises of each statement, so that none is proved for lack of cases.

A value goes by the name of a parameter, an unknown constant or a field of a record. The value of an
event is its probability q, and stands for the event that the run's uniform number is below q.
"""

SHARED = {
    **{"epsilon": "1/100", "delta": "1/10", "alpha": "3/10", "beta": "3/10", "margin": "3/10"},
    **{
        "d": "1",
        "vc_dimension": "1",
        "K": "2",
        "threshold": "1/2",
        "size": "20000",
        "C": "100",
        "votes": "5",
    },
    **{"base_errs": "1/40", "bias": "1", "base": "1/40", "eta": "1/10", "p": "1/4"},
}
# Where a statement needs other values, or more.
OWN = {
    "definition_1": {"reliable": "1", "says": "0.9", "truth": "1", "excess": "1/2", "noise": "0.1"},
    "theorem_6": {"h2": "0", "h3": "0"},
    "lemma_20": {"c": "1/2"},
    "lemma_22": {"negatives": "5000", "b": "1000"},
    "lemma_30": {"c": "2"},
    "lemma_31": {"bets": "10", "i": "2", "N": "3"},
    "lemma_32": {"a": "1/2"},
    "line_is_learnt": {"one_end": "1/4", "other_end": "1/2"},
    "frugal_certificate": {"number": "10", "longest": "100", "expected": "5"},
}
