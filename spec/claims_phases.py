"""The three phases and Filter: Propositions 12 to 16."""

from crowdpac.spec.phrases import (
    AFTER_PHASE_1,
    CROWD,
    FILTER,
    FILTER_INPUT,
    FILTER_MODEL,
    FILTERING_COST,
    LEARNING_MODEL,
    LOCAL_LIES,
    PHASE_2,
    RIGHT_U,
    ROUNDS,
    SECOND_FIT,
    SIZES,
    SMALL_EPSILON,
    SORTING_COST,
    STRICT_ORDER,
    STRONG_COMPARISONS,
    SUPPORTS,
    TARGETS,
)
from crowdpac.spec.records import Claim

CLAIMS = (
    Claim(
        id="proposition-12",
        number="Proposition 12",
        title="Phase 1: a classifier that is neither too bad nor too good",
        as_printed="false",
        fault="inherited",
        statement="Phase 1 of Algorithm 2 fits a classifier $h_1'$, and turns it into $h_1$ by "
        r"Algorithm 3. With probability at least $1 - \delta/3$, the error of $h_1$ lies in "
        r"$[\sqrt{\epsilon}/6, \sqrt{\epsilon}/2]$. For $n = n_{\sqrt{\epsilon},\delta}$, the "
        r"phase asks for $O(\log n \cdot \log\log n/\alpha^2)$ labels and $O(n \log^2 n/\beta^2)$ "
        "comparisons.",
        repaired=r"Let $\eta = \sqrt{\epsilon}/3$ and $n = n'_{\sqrt{\epsilon},\delta}$. Phase 1 "
        r"labels $m_{\eta,\delta/6}$ draws by the repaired Algorithm 1, and fits $h_1'$ to the "
        r"error $\eta$. Algorithm 3 turns that into $h_1$, with the same $\eta$. With probability "
        r"at least $1 - \delta/3$, the error of $h_1$ lies in $[\sqrt{\epsilon}/6, "
        rf"\sqrt{{\epsilon}}/2]$, at a cost of {SORTING_COST}.",
        premises=(*SIZES, CROWD, STRICT_ORDER, SMALL_EPSILON),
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
        repaired=r"Round $N = \ln(16/\epsilon)/\beta^2$ up to an odd number, and skip line 12 "
        "after an early exit. Take an instance of $S$ that is not in $U$. If $h$ is right on it, "
        "or if it lies between the supports, then line 13 adds it to $S_I$ with probability at "
        r"most $\sqrt{\epsilon}/4$. If $h$ is wrong on it, wherever it lies, then Filter returns "
        r"it with probability at least $c = 4\beta/(1 + 2\beta)$, provided that line 15 labels "
        "correctly.",
        premises=(
            FILTER,
            SUPPORTS,
            ROUNDS,
            TARGETS,
            CROWD,
            STRICT_ORDER,
            RIGHT_U,
            STRONG_COMPARISONS,
        ),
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
        repaired=r"Let $c = 4\beta/(1 + 2\beta)$ and $n = n'_{\sqrt{\epsilon},\delta}$. Let $S$ "
        r"hold at least $48 \ln(16/\delta)/(c\sqrt{\epsilon})$ draws, and "
        r"$O(n'_{\epsilon,\delta})$ at most. With probability at least $1 - \delta$, the repaired "
        r"Filter returns between $c\sqrt{\epsilon} \lvert S \rvert/12$ and $3\sqrt{\epsilon} "
        rf"\lvert S \rvert/2$ instances, at a cost of {FILTERING_COST}. As "
        r"$\sqrt{\epsilon} \cdot n'_{\epsilon,\delta}$ lies between $n/16$ and $32n$, it returns "
        r"$\Theta(n)$ of $\Theta(n'_{\epsilon,\delta})$ draws.",
        premises=(
            FILTER,
            SUPPORTS,
            *SIZES,
            CROWD,
            STRICT_ORDER,
            STRONG_COMPARISONS,
            FILTER_INPUT,
            r"The repaired statement is for $\epsilon \le 1/e$.",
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
        r"most $\sqrt{\epsilon}/2$. For $n = n_{\sqrt{\epsilon},\delta}$, Phase 2 asks for "
        r"$O(\log n \cdot \log\log n/\alpha^2)$ labels and $O(n \log^2 n + n_{\epsilon,\delta})$ "
        "comparisons.",
        repaired=r"Let $c = 4\beta/(1 + 2\beta)$, $\epsilon_2 = c\sqrt{\epsilon}/2$ and $n = "
        r"n'_{\sqrt{\epsilon},\delta}$. Phase 2 fills $W$ with $m_{\epsilon_2,\delta/12}$ "
        r"examples as in the repaired Lemma 26, and fits $h_2$ to the error $\epsilon_2$. With "
        r"probability at least $1 - \delta/3$, the error of $h_2$ on $D_2$ is at most "
        rf"$\sqrt{{\epsilon}}/2$, at a cost of {FILTERING_COST}.",
        premises=(
            PHASE_2,
            SECOND_FIT,
            *SIZES,
            CROWD,
            STRICT_ORDER,
            STRONG_COMPARISONS,
            AFTER_PHASE_1,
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
        modelled=LEARNING_MODEL,
    ),
    Claim(
        id="proposition-16",
        number="Proposition 16",
        title="Phase 3: a classifier for the disagreements",
        as_printed="false",
        fault="inherited",
        statement="Phase 3 of Algorithm 2 fits a classifier $h_3$ to draws on which the earlier "
        "classifiers $h_1$ and $h_2$ disagree. These have the distribution $D_3$. With "
        r"probability at least $1 - \delta/3$, the error of $h_3$ on $D_3$ is at most "
        r"$\sqrt{\epsilon}/2$. For $n = n_{\sqrt{\epsilon},\delta}$, the phase asks for $O(\log n "
        r"\cdot \log\log n/\alpha^2)$ labels and $O(n \log^2 n/\beta^2)$ comparisons.",
        repaired="Let $h_1$ come from Algorithm 3 as in the repaired Phase 1, and let $h_2$ be "
        r"any classifier. They disagree on a draw with probability at least $\sqrt{\epsilon}/6$, "
        r"so $D_3$ exists. Phase 3 labels $m_{\sqrt{\epsilon}/2,\delta/6}$ draws from $D_3$ by "
        "the repaired Algorithm 1, and fits $h_3$ to them. Let $n = "
        r"n'_{\sqrt{\epsilon},\delta}$. With probability at least $1 - \delta/3$, the error of "
        rf"$h_3$ on $D_3$ is at most $\sqrt{{\epsilon}}/2$, at a cost of {SORTING_COST}.",
        premises=(*SIZES, CROWD, STRICT_ORDER, SMALL_EPSILON),
        rests_on=("assumption-1", "proposition-3"),
        errata=("E2", "E8"),
        modelled=LEARNING_MODEL,
    ),
)
