"""What only the appendices state: Lemmas 20 to 32."""

from crowdpac.spec.phrases import (
    CROWD,
    FILTER_INPUT,
    FILTER_MODEL,
    LABELLING_MODEL,
    LEARNING_MODEL,
    RIGHT_U,
    SMALL_EPSILON,
    STRICT_ORDER,
    STRONG_COMPARISONS,
)
from crowdpac.spec.records import Claim

CLAIMS = (
    Claim(
        id="lemma-20",
        number="Lemma 20",
        title="Anti-Anti-Concentrate bounds the error from both sides",
        as_printed="false",
        fault="own",
        statement=r"Algorithm 3 flips each answer of $h'$ with probability $\eta/(2 - \eta)$. The "
        r"error of the result lies in $[c_1 \eta, c_2 \eta]$, where $c_1 = \min(1/2, (1 - c)/(2 - "
        r"c))$ and $c_2 = \max(1, c + 1/2)$.",
        repaired=r"The printed $c_1$ is right, and $c_2$ must be $3/2$. For $\eta \le 1/2$ the "
        r"error lies in $[\eta/2, 3\eta/2]$.",
        premises=(r"The error of $h'$ is at most $\eta$, and $0 < \eta \le c \le 1$.",),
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
        repaired=r"It holds with the mended Algorithm 1, called with $\delta/8$. The bound on "
        r"labels holds for fixed $\delta$.",
        premises=(
            CROWD,
            STRICT_ORDER,
            r"$b \ge (3/\delta)^{1/1000}$ for the bound on comparisons, as is so unless $U = S$.",
        ),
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
        repaired=r"It takes $\lvert U \rvert \ge 2\ln(16/\delta)/\eta$, and only instances "
        "strictly between the supports count.",
        premises=("$U$ is a uniformly random subset of $S$.", RIGHT_U, STRICT_ORDER),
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
        statement=r"For $\lvert S \rvert = \Theta(n_{\epsilon,\delta})$, with probability at "
        r"least $1 - \delta/4$ Filter returns $\Theta(\sqrt{\epsilon} \lvert S \rvert)$ "
        "instances.",
        repaired=r"It stands for the repaired Filter. With $c = 4\beta/(1 + 2\beta)$, if "
        r"$c\sqrt{\epsilon} \lvert S \rvert \ge 48\ln(16/\delta)$, the size lies between $c/12$ "
        r"and $3/2$ times $\sqrt{\epsilon} \lvert S \rvert$. The printed proof has gaps of its "
        "own, and uses Lemmas 13 and 22, which need repair.",
        premises=(CROWD, STRICT_ORDER, RIGHT_U, STRONG_COMPARISONS, FILTER_INPUT),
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
        statement=r"With probability at least $1 - \delta/12$, the mistakes $W_I$ of $h_1$ and "
        "its right answers $W_C$ that Phase 2 collects both number "
        r"$\Theta(n_{\sqrt{\epsilon},\delta})$. The paper takes this from Awasthi et al. (2017).",
        repaired="It holds if the coin of $h_1$ is tossed once for each draw and then kept, "
        "which the paper leaves open. With the sizes of E11, $W$ can be filled from the two "
        "lists with that probability.",
        premises=(
            CROWD,
            STRICT_ORDER,
            "Phase 1, Filter's subsample and the labelling have succeeded.",
            STRONG_COMPARISONS,
        ),
        rests_on=("proposition-12", "lemma-13", "corollary-24", "lemma-32"),
        errata=("E9", "E11"),
        argued="What is proved is that the two lists fill $W$, which is all that Phase 2 needs. "
        "That each list has the printed order is checked for their means, at finite sizes.",
        modelled=LEARNING_MODEL,
    ),
    Claim(
        id="remark-29",
        number="Remark 29",
        title="The overheads against the smaller yardstick",
        as_printed="false",
        fault="own",
        statement=r"Divide the queries of Theorem 7 by $d + 1/\epsilon$ in place of "
        r"$m_{\epsilon,\delta}$. As $\epsilon$ falls, the labelling overhead is still $o(1)$ and "
        "the comparison overhead $O(1)$.",
        repaired="The labelling overhead is $o(1)$, and the comparison overhead "
        r"$\Theta(\ln(1/\epsilon))$.",
        premises=(
            r"$d$, $\alpha$, $\beta$ and $\delta$ are fixed.",
            "The algorithm is the repaired one of Theorem 7, with its premises.",
            SMALL_EPSILON,
        ),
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
        repaired="It needs no two instances to tie. The paper assumes a full ranking too, but only "
        "in its appendix on Filter.",
        premises=("$c > 1$.", "Every comparison is answered correctly.", STRICT_ORDER),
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
        repaired="The formula is undefined at $p = 1/2$, where the probability is $N/(N + i)$, "
        "and at $p = 1$, where it is 0.",
        premises=(
            "The bets are independent, and the game ends when either side has nothing left.",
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
        premises=(r"$0 \le a \le 1$.",),
    ),
)
