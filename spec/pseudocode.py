"""The four algorithms of Zeng and Shen as repaired, with the paper's line numbers.

Each line names the function of reference/ that carries it out, where a comment repeats its
number, and the errata that changed it. s stands for sqrt(epsilon). report.json stores both records.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Line:
    text: str
    code: str = ""  # module.function in reference/; empty for the end of a block
    errata: tuple[str, ...] = ()


@dataclass(frozen=True)
class Algorithm:
    number: int
    title: str
    result: str
    lines: tuple[Line, ...]  # line 1 comes first
    functions: tuple[str, ...]  # those of a target that stand for it, or for a part of it


_SEARCH = "binary_search.find_threshold"
_COMPARE_AND_LABEL = (
    Line(
        "With n = |S|, let k1 = ln(3006 n ln(n)/delta)/(2 beta^2) and "
        "k2 = ln(3 ceil(log2(n + 1))/delta)/(2 alpha^2), each rounded up to an odd number.",
        "quicksort.sort",
        ("E1",),
    ),
    Line(
        "If n >= 2, sort S into x_1, ..., x_n by quicksort with random pivots. Settle each pair by "
        "the majority of k1 votes.",
        "quicksort.sort",
        ("E1", "E10"),
    ),
    Line("Let t_min = 1 and t_max = n.", _SEARCH),
    Line("While t_min <= t_max:", _SEARCH, ("E1",)),
    Line("    Let t = floor((t_min + t_max)/2).", _SEARCH),
    Line("    Let y be the majority of k2 votes on the label of x_t.", _SEARCH),
    Line("    If y = +1, let t_max = t - 1. Otherwise let t_min = t + 1.", _SEARCH),
    Line("End of the loop."),
    Line(
        "Label x_i as -1 for i < t_min, and as +1 for i >= t_min.",
        "labelling.compare_and_label",
        ("E1",),
    ),
)

_ONE, _TWO, _THREE = (f"boosting.phase_{number}" for number in (1, 2, 3))
_MAIN = (
    Line(
        "Phase 1. Draw m(s/3, delta/6) instances S_1, and label them by Algorithm 1 with delta/6.",
        _ONE,
        ("E2", "E3"),
    ),
    Line("Fit h1' to S_1, with error s/3 and delta/6.", _ONE, ("E3",)),
    Line("Turn h1' into h1 by Algorithm 3, with eta = s/3.", _ONE, ("E3",)),
    Line(
        "Phase 2. With c = 4 beta/(1 + 2 beta), w = m(c s/2, delta/12), L = ln(24/delta) and "
        "G = w/2 + sqrt(3 w L/2) + 2 L, draw b + 6 G/(c s) instances S_2. Let S_I be what "
        "Algorithm 4 returns for S_2, h1 and delta/12, without its U.",
        _TWO,
        ("E2", "E11"),
    ),
    Line("Draw G/(1 - s/2) instances S_C.", _TWO, ("E11",)),
    Line("Label S_I and S_C together by Algorithm 1, with delta/12.", _TWO),
    Line(
        "Let W_I list the mistakes of h1 in S_I, and W_C the instances of S_C that h1 gets right.",
        _TWO,
        ("E11",),
    ),
    Line(
        "Toss w fair coins. Each moves the next instance of W_I or of W_C into W. If a list runs "
        "short, let h2 = h1' and go to line 10.",
        _TWO,
        ("E11",),
    ),
    Line("Fit h2 to W, with error c s/2 and delta/12.", _TWO, ("E11",)),
    Line(
        "Phase 3. Draw until h1 and h2 have disagreed on m(s/2, delta/6) instances S_3, and label "
        "those by Algorithm 1 with delta/6.",
        _THREE,
        ("E2",),
    ),
    Line("Fit h3 to S_3, with error s/2 and delta/6.", _THREE),
)

_BLUR = "anti_concentration.anti_anti_concentrate"
_ANTI_ANTI_CONCENTRATE = (
    Line("Let lambda = 1 - eta/(2 - eta).", _BLUR),
    Line(
        "For each draw x, toss one coin that shows heads with probability lambda, and keep its "
        "outcome. Let h(x) = h'(x) on heads, and -h'(x) on tails.",
        _BLUR,
        ("E9",),
    ),
)

_RUN, _SUBSET = "filtering.run_filter", "filtering.label_subset"
_LOOP, _SIFT = "filtering.sift_by_supports", "filtering.sift"
_FILTER = (
    Line(
        "Let b = 8 ln(16/delta)/s + (24/delta)^(1/1000), rounded up, but at most |S|.",
        _SUBSET,
        ("E4", "E9"),
    ),
    Line("Choose b instances U of S, uniformly at random.", _SUBSET),
    Line(
        "Label U by Algorithm 1 with delta/8. The supports are x-, its highest negative, and x+, "
        "its lowest positive. A missing support lies beyond all instances.",
        _SUBSET,
        ("E9", "E12"),
    ),
    Line(
        "Let N = ln(16/epsilon)/beta^2, rounded up to an odd number. S_I and S_in start empty.",
        _LOOP,
        ("E5",),
    ),
    Line("For each x of S outside U:", _SIFT),
    Line("    Let x start as a suspect.", _SIFT),
    Line("    For t = 1, ..., N:", _SIFT),
    Line("        Take one vote on x > x-, and one on x > x+.", "filtering.vote", ("E6",)),
    Line("        If t is even, go on to the next t.", _SIFT),
    Line(
        "        If h(x) = -1 and most votes so far say x < x-, or if h(x) = +1 and most say "
        "x > x+, clear x and go on to the next x.",
        "filtering.agrees_with_h",
        ("E5",),
    ),
    Line("    End of the loop over t."),
    Line(
        "    If most of the N votes say x > x-, and most say x < x+, clear x and add it to S_in.",
        "filtering.lies_between_supports",
        ("E5",),
    ),
    Line("    If x is still a suspect, add it to S_I.", _LOOP),
    Line("End of the loop over x."),
    Line("Label S_in by Algorithm 1, with delta/3.", _RUN),
    Line("Add to S_I each instance of U and S_in whose label is not h(x).", _RUN),
)

_PHASES = ("learn_phase_1", "learn_phase_2", "learn_phase_3")
_ALL = (
    Algorithm(
        1,
        "Compare-and-Label",
        "S in ascending order, with its labels",
        _COMPARE_AND_LABEL,
        ("sort", "find_threshold", "compare_and_label"),
    ),
    Algorithm(2, "The main algorithm", "the majority of h1, h2 and h3", _MAIN, (*_PHASES, "learn")),
    Algorithm(3, "Anti-Anti-Concentrate", "h", _ANTI_ANTI_CONCENTRATE, ("anti_anti_concentrate",)),
    Algorithm(
        4, "Filter", "S_I", _FILTER, ("find_supports", "sift_by_supports", "filter_mistakes")
    ),
)
ALGORITHMS = {algorithm.number: algorithm for algorithm in _ALL}
