"""The three phases and Filter: Propositions 12 to 16."""

from crowdpac.spec.phrases import (
    CROWD,
    FILTER_INPUT,
    FILTER_MODEL,
    LEARNING_MODEL,
    LOCAL_LIES,
    RIGHT_U,
    SMALL_EPSILON,
    STRICT_ORDER,
    STRONG_COMPARISONS,
)
from crowdpac.spec.records import Claim

CLAIMS = (
    Claim(
        id="proposition-12",
        number="Proposition 12",
        title="Phase 1: a classifier that is neither too bad nor too good",
        as_printed="false",
        fault="inherited",
        statement=r"With probability at least $1 - \delta/3$, the error of $h_1$ lies in "
        r"$[\sqrt{\epsilon}/6, \sqrt{\epsilon}/2]$. For $n = n_{\sqrt{\epsilon},\delta}$, the "
        r"phase asks for $O(\log n \cdot \log\log n/\alpha^2)$ labels and $O(n \log^2 n/\beta^2)$ "
        "comparisons.",
        repaired=r"The range is right if the whole phase runs at $\eta = \sqrt{\epsilon}/3$, on "
        r"at least $m_{\eta,\delta/6}$ draws. The bound on labels holds for fixed $\delta$.",
        premises=(CROWD, STRICT_ORDER, SMALL_EPSILON),
        rests_on=("assumption-1", "proposition-3", "lemma-20"),
        errata=("E2", "E3", "E8"),
        modelled=LEARNING_MODEL,
    ),
    Claim(
        id="lemma-13",
        number="Lemma 13",
        title="Filter keeps mistakes and drops the rest",
        as_printed="false",
        fault="slip",
        statement="An instance outside $[x^-, x^+]$ enters $S_I$ with probability at most "
        r"$\sqrt{\epsilon}/4$ if $h$ is right on it, and at least $4c_0/(1 + 2c_0)$ if $h$ is "
        r"wrong. An instance inside enters with probability at most $\sqrt{\epsilon}/4$.",
        repaired=r"Let $N$ be the least odd integer from $\ln(16/\epsilon)/\beta^2$ on, and skip "
        "line 12 after an early exit. Then the two upper bounds hold for entry at line 13. The "
        "lower bound holds for the returned set, also inside the interval, if line 15 labels "
        "correctly.",
        premises=(CROWD, STRICT_ORDER, RIGHT_U, STRONG_COMPARISONS),
        rests_on=("lemma-31",),
        errata=("E5", "E9", "E13"),
        modelled=FILTER_MODEL,
    ),
    Claim(
        id="proposition-14",
        number="Proposition 14",
        title="What Filter returns and what it costs",
        as_printed="false",
        fault="inherited",
        statement=r"Given $\Theta(n_{\epsilon,\delta})$ draws, Filter returns $\Theta(n)$ of them "
        r"with probability at least $1 - \delta$, where $n = n_{\sqrt{\epsilon},\delta}$. It asks "
        r"for $O(\log n \cdot \log\log n/\alpha^2)$ labels and $O(n \log^2 n + "
        r"n_{\epsilon,\delta})$ comparisons.",
        repaired=r"It holds for the repaired Filter, which passes $\delta/8$ in line 3, with the "
        r"bound on labels read for fixed $\delta$. That bound is the part shown to be false; the "
        "printed proof of the rest has gaps.",
        premises=(
            CROWD,
            STRICT_ORDER,
            STRONG_COMPARISONS,
            FILTER_INPUT,
            r"$\epsilon \le 1/e$, and $S$ has the size that Corollary 24 asks for.",
        ),
        rests_on=("proposition-3", "lemma-21", "lemma-22", "corollary-24"),
        errata=("E2", "E4", "E6", "E8", "E9", "E12", "E13"),
        modelled=FILTER_MODEL,
    ),
    Claim(
        id="proposition-15",
        number="Proposition 15",
        title="Phase 2: a classifier for the balanced distribution",
        as_printed="gap",
        fault="own",
        statement=r"With probability at least $1 - \delta/3$, the error of $h_2$ on $D_2$ is at "
        r"most $\sqrt{\epsilon}/2$. For $n = n_{\sqrt{\epsilon},\delta}$, the phase asks for "
        r"$O(\log n \cdot \log\log n/\alpha^2)$ labels and $O(n \log^2 n + n_{\epsilon,\delta})$ "
        "comparisons.",
        repaired=r"It holds if $h_2$ is learnt to the error $c\sqrt{\epsilon}/2$, where $c = "
        r"4\beta/(1 + 2\beta)$, from as many independent examples as Assumption 1 asks for. The "
        r"bound on labels holds for fixed $\delta$. The missing $c$ is a gap in its proof (E11). "
        "Its sample is also short by a constant factor, which a contrived learner can use (E2).",
        premises=(
            CROWD,
            STRICT_ORDER,
            STRONG_COMPARISONS,
            "Phase 1 has succeeded.",
            LOCAL_LIES,
            SMALL_EPSILON,
        ),
        rests_on=(
            "assumption-1",
            "proposition-3",
            "proposition-12",
            "lemma-13",
            "proposition-14",
            "lemma-26",
        ),
        errata=("E2", "E8", "E11"),
        argued="The theorem bounds the error on the runs on which the liars let the same mistakes "
        "through as local ones would. That the added premise makes every run such a one, and $W$ "
        "then the mixture that the trusted facts on sampling describe, is read off the code.",
        modelled=LEARNING_MODEL,
    ),
    Claim(
        id="proposition-16",
        number="Proposition 16",
        title="Phase 3: a classifier for the disagreements",
        as_printed="false",
        fault="inherited",
        statement=r"With probability at least $1 - \delta/3$, the error of $h_3$ on $D_3$ is at "
        r"most $\sqrt{\epsilon}/2$. For $n = n_{\sqrt{\epsilon},\delta}$, the phase asks for "
        r"$O(\log n \cdot \log\log n/\alpha^2)$ labels and $O(n \log^2 n/\beta^2)$ comparisons.",
        repaired=r"It holds with at least $m_{\sqrt{\epsilon}/2,\delta/6}$ draws and the mended "
        r"Algorithm 1. The bound on labels holds for fixed $\delta$.",
        premises=(CROWD, STRICT_ORDER, SMALL_EPSILON),
        rests_on=("assumption-1", "proposition-3"),
        errata=("E2", "E8"),
        modelled=LEARNING_MODEL,
    ),
)
