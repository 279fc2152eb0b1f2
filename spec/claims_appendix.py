"""What only the appendices state: Lemmas 20 to 32."""

from crowdpac.spec.phrases import (
    AFTER_PHASE_1,
    AGAINST_COMPARING,
    ALL_FIXED,
    CONFIDENCE,
    CROWD,
    FILTER,
    FILTER_INPUT,
    FILTER_MODEL,
    FLOORED_LOGARITHM,
    LABELLING_MODEL,
    LEARNING_MODEL,
    LOCAL_LIES,
    PHASE_2,
    RIGHT_U,
    SIZES,
    SMALL_EPSILON,
    STRICT_ORDER,
    STRONG_COMPARISONS,
    SUPPORTS,
    TARGETS,
)
from crowdpac.spec.records import Claim

CLAIMS = (
    Claim(
        id="lemma-20",
        number="Lemma 20",
        title="Anti-Anti-Concentrate bounds the error from both sides",
        as_printed="false",
        fault="own",
        statement="Algorithm 3 makes a classifier $h$ by flipping each answer of a classifier "
        r"$h'$ with probability $\eta/(2 - \eta)$. The error of $h$ lies in $[c_1 \eta, c_2 "
        r"\eta]$, where $c_1 = \min(1/2, (1 - c)/(2 - c))$ and $c_2 = \max(1, c + 1/2)$.",
        repaired="Algorithm 3 makes $h$ by flipping each answer of $h'$ with probability "
        r"$\eta/(2 - \eta)$. The error of $h$ is at least $\eta (1 - c)/(2 - c)$, and at most "
        r"$3\eta/2$. If $\eta \le 1/2$, it is at least $\eta/2$.",
        premises=(
            r"The error of $h'$ is at most a given number $\eta$.",
            r"A constant $c$ is given too, with $0 < \eta \le c \le 1$.",
        ),
        errata=("E3", "E9"),
        modelled="The coin's bias is read from the reference's source. The coin itself is taken "
        "for random, where the reference uses a keyed hash.",
    ),
    Claim(
        id="lemma-21",
        number="Lemma 21",
        title="Filter's subsample is sorted and labelled correctly",
        as_printed="false",
        fault="inherited",
        statement=r"With probability at least $1 - \delta/8$, Filter gets the order and the "
        r"labels of its subsample $U$ right. For $b = \lvert U \rvert$, this takes $O(\log b "
        r"\cdot \log\log b/\alpha^2)$ labels and $O(b \log^2 b/\beta^2)$ comparisons.",
        repaired=r"Filter hands the $b = \lvert U \rvert$ instances of $U$ to the repaired "
        r"Algorithm 1, with $\delta/8$. With probability at least $1 - \delta/8$, their order and "
        r"their labels come out right, at the following cost. It takes $O(\log b \cdot \log((\log "
        r"b)/\delta)/\alpha^2)$ labels. If $b \ge (3/\delta)^{1/1000}$, which is so unless $U = "
        r"S$, it takes $O(b \log^2 b/\beta^2)$ comparisons.",
        premises=(FILTER, TARGETS, CROWD, STRICT_ORDER, FLOORED_LOGARITHM),
        rests_on=("proposition-3",),
        errata=("E1", "E8", "E9", "E12"),
        modelled=FILTER_MODEL,
    ),
    Claim(
        id="lemma-22",
        number="Lemma 22",
        title="Few instances lie between the supports",
        as_printed="false",
        fault="own",
        statement=r"If $\lvert U \rvert \ge \ln(16/\delta)/\eta$, then with probability at least "
        r"$1 - \delta/8$ less than a fraction $\eta$ of $S$ lies in $[x^-, x^+]$.",
        repaired=r"Let $\lvert U \rvert \ge 2\ln(16/\delta)/\eta$, or let $U = S$. Then with "
        r"probability at least $1 - \delta/8$, less than a fraction $\eta$ of $S$ lies strictly "
        "between $x^-$ and $x^+$. A support that does not exist counts as lying beyond all of "
        "$S$.",
        premises=(
            "Filter takes a uniformly random subset $U$ of a set $S$ of instances.",
            SUPPORTS,
            r"The fraction $\eta$ is positive.",
            CONFIDENCE,
            RIGHT_U,
            STRICT_ORDER,
        ),
        errata=("E4", "E9"),
        modelled="The size of $U$ is the reference's formula. The subset is drawn one instance "
        "at a time, and a test compares that with all subsets.",
    ),
    Claim(
        id="corollary-24",
        number="Corollary 24",
        title="The size of Filter's result",
        as_printed="gap",
        fault="own",
        statement=r"Let $\lvert S \rvert = \Theta(n_{\epsilon,\delta})$, and let $U$ be labelled "
        r"correctly. With probability at least $1 - \delta/4$, Filter returns "
        r"$\Theta(\sqrt{\epsilon} \lvert S \rvert)$ instances.",
        repaired=r"Let $c = 4\beta/(1 + 2\beta)$, and let $S$ hold at least $48 "
        r"\ln(16/\delta)/(c\sqrt{\epsilon})$ draws. The repaired Filter should return between "
        r"$c\sqrt{\epsilon} \lvert S \rvert/12$ and $3\sqrt{\epsilon} \lvert S \rvert/2$ "
        "instances. The probability that it gets $U$ right and yet misses this range is at most "
        r"$\delta/4$.",
        premises=(FILTER, SUPPORTS, *SIZES, CROWD, STRICT_ORDER, STRONG_COMPARISONS, FILTER_INPUT),
        rests_on=("proposition-3", "lemma-13", "lemma-32"),
        errata=("E2", "E4", "E5", "E14"),
        modelled=FILTER_MODEL,
    ),
    Claim(
        id="lemma-26",
        number="Lemma 26",
        title="Both lists of Phase 2 are long enough",
        as_printed="gap",
        fault="inherited",
        statement=r"With probability at least $1 - \delta/12$, both $W_I$ and $W_C$ have "
        r"$\Theta(n_{\sqrt{\epsilon},\delta})$ instances. The paper takes this from Awasthi et "
        "al. (2017).",
        repaired="Let $h_1$ toss its coin once for each draw, and keep the outcome. With $c = "
        r"4\beta/(1 + 2\beta)$, the set $W$ needs $w = m_{c\sqrt{\epsilon}/2,\delta/12}$ "
        r"examples. Let $L = \ln(24/\delta)$ and $G = w/2 + \sqrt{3wL/2} + 2L$. Draw "
        r"$6G/(c\sqrt{\epsilon})$ instances for $S_2$, besides those of Filter's subsample, and "
        r"$G/(1 - \sqrt{\epsilon}/2)$ for $S_C$. Take $W_I$ from what Filter keeps of the former, "
        "and $W_C$ from the latter. Toss $w$ fair coins, each of which moves the next instance "
        r"of one list into $W$. The probability that all labels are right and yet a list runs "
        r"short is at most $\delta/12$. So is the probability that they are right and yet a list "
        r"has under $w/4$ instances, or over $\sqrt{\epsilon} \lvert S_2 \rvert + 6 "
        r"\ln(96/\delta) + \lvert S_C \rvert$. For fixed $\delta$, any length in that range "
        r"is $\Theta(n'_{\sqrt{\epsilon},\delta})$.",
        premises=(
            PHASE_2,
            *SIZES,
            CROWD,
            STRICT_ORDER,
            AFTER_PHASE_1,
            STRONG_COMPARISONS,
            SMALL_EPSILON,
        ),
        rests_on=("proposition-12", "lemma-13", "corollary-24", "lemma-32"),
        errata=("E9", "E11"),
        modelled=LEARNING_MODEL,
    ),
    Claim(
        id="remark-29",
        number="Remark 29",
        title="The overheads against the smaller yardstick",
        as_printed="false",
        fault="own",
        statement=r"Divide the labels and the comparisons of Algorithm 2 by $d + 1/\epsilon$, in "
        r"place of $m_{\epsilon,\delta}$. As $\epsilon$ falls, this labelling overhead is still "
        "$o(1)$, and this comparison overhead is still $O(1)$.",
        repaired=AGAINST_COMPARING,
        premises=(*SIZES, CROWD, STRICT_ORDER, LOCAL_LIES, ALL_FIXED, SMALL_EPSILON),
        rests_on=("theorem-7",),
        errata=("E7",),
        modelled=LEARNING_MODEL,
    ),
    Claim(
        id="lemma-30",
        number="Lemma 30",
        title="Randomised quicksort is rarely slow",
        as_printed="holds",
        statement="With probability at least $1 - m^{-c}$, randomised quicksort sorts $m$ "
        r"instances with at most $(c + 2) m \log_{8/7} m$ comparisons.",
        repaired=r"Let $m \ge 1$ instances be given, of which no two tie. With probability at "
        r"least $1 - m^{-c}$, randomised quicksort compares at most $(c + 2) m \log_{8/7} m$ "
        "pairs of them.",
        premises=("The constant $c$ is greater than 1.", "Every comparison is answered correctly."),
        errata=("E10", "E13"),
        modelled=LABELLING_MODEL,
    ),
    Claim(
        id="lemma-31",
        number="Lemma 31",
        title="The gambler's ruin",
        as_printed="holds",
        statement="A player with $i$ dollars bets one at a time against an opponent with $N$, "
        "and wins each bet with probability $p$. With $r = p/(1 - p)$, the player is ruined with "
        "probability $(1 - r^N)/(1 - r^{N + i})$ (Feller).",
        repaired="A player with $i$ dollars bets one at a time against an opponent with $N$, "
        "and wins each bet with probability $p$. If $p$ is neither $1/2$ nor 1, let $r = p/(1 - "
        "p)$. Then the player is ruined with probability $(1 - r^N)/(1 - r^{N + i})$. At $p = "
        "1/2$ the probability is $N/(N + i)$. At $p = 1$ it is 0, unless the player starts with "
        "nothing.",
        premises=(
            "The bets are independent, and the game ends when either side has nothing left.",
            r"There is at least one dollar in the game: $i + N \ge 1$.",
        ),
        errata=("E13",),
    ),
    Claim(
        id="lemma-32",
        number="Lemma 32",
        title="The Chernoff bounds",
        as_printed="holds",
        statement="Let $Z$ count the successes in $n$ independent trials. If each has "
        r"probability at most $\eta$, then $\Pr(Z \ge (1 + a)\eta n) \le \exp(-a^2 \eta n/3)$. If "
        r"each has probability at least $\eta$, then $\Pr(Z \le (1 - a)\eta n) \le \exp(-a^2 \eta "
        "n/2)$.",
        premises=(r"The probability $\eta$ and the deviation $a$ lie in $[0, 1]$.",),
    ),
)
