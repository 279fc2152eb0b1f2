"""What is wrong in the paper as printed. The witnesses are recomputed in properties/."""

from crowdpac.spec.records import Erratum

_ERRATA = (
    Erratum(
        id="E1",
        title="Algorithm 1 mislabels even with a perfect crowd",
        kind="false",
        fault=r"The binary search keeps two bounds, $t_{\min}$ and $t_{\max}$, on the position "
        "of the first positive. It stops when they meet, with that position not yet asked about. "
        "It then takes its last probe as the first positive, whatever its label was. So a set of "
        "negatives is never labelled correctly. For fewer than two instances, which Filter can "
        "pass, the numbers of votes and the result are undefined.",
        repair=r"Loop while $t_{\min} \le t_{\max}$, and label as positive from $t_{\min}$ on. "
        r"When setting the votes for each label, count $\lceil \log_2(n + 1) \rceil$ probes for "
        "$n$ instances. Do not sort fewer than two instances, and do not search an empty set.",
        weight="This is a slip in the pseudocode. The ordinary binary search that is meant is "
        "right.",
    ),
    Erratum(
        id="E2",
        title="The sample is smaller than the learner needs",
        kind="false",
        fault=r"The size $n_{\epsilon,\delta}$ has $(3/\delta)^{1/1000}$ where "
        r"$m_{\epsilon,\delta}$ has $\ln(1/\delta)$. The power is the smaller of the two at every "
        r"$\delta$ of practical interest, so Assumption 1 promises nothing in Theorem 4 or in any "
        r"of the three phases. The proof of Corollary 24 needs $\lvert S \rvert = "
        r"\Omega(\ln(1/\delta)/\epsilon)$, which takes a large hidden constant before "
        r"$n_{\epsilon,\delta}$. The natural approach also spends its $\delta$ twice, on labelling "
        "and on learning.",
        repair=r"Keep $\ln(1/\delta)$ beside the power, which gives the size "
        r"$n'_{\epsilon,\delta} = m_{\epsilon,\delta} + K (3/\delta)^{1/1000}/\epsilon$. Give the "
        "learner at least what Assumption 1 asks for. In the natural approach, give each step "
        r"$\delta/2$.",
        weight=r"Only a constant is at stake: $m_{\epsilon,\delta} \le 368 n_{\epsilon,\delta}$ "
        r"at every $\delta$. The witnesses for the three phases are contrived, as they need a "
        "learner that spoils a short sample on purpose.",
    ),
    Erratum(
        id="E3",
        title="The upper bound of Anti-Anti-Concentrate is too low",
        kind="false",
        fault=r"Algorithm 3 is given a classifier $h'$ of error at most $\eta$, and a constant "
        r"$c$ with $\eta \le c$. It keeps each answer with a probability $\lambda$. The proof of "
        r"Lemma 20 bounds $\eta\lambda$ by $c\eta$, but it is $\eta$ that is at most $c$, while "
        r"$\lambda$ is close to 1. The flips add about $\eta/2$ to the error, so the result can "
        r"exceed the printed bound $c_2 \eta$, where $c_2 = \max(1, c + 1/2)$. The upper bound of "
        "Proposition 12 falls with it.",
        repair=r"Take $c_2 = 3/2$. Run the whole of Phase 1 at $\eta = \sqrt{\epsilon}/3$, which "
        r"gives the printed range $[\sqrt{\epsilon}/6, \sqrt{\epsilon}/2]$.",
        weight="Only a constant changes.",
    ),
    Erratum(
        id="E4",
        title="The interval around the threshold is wider than claimed",
        kind="false",
        fault="The proof of Lemma 22 takes a union bound over all gaps of $U$, but its integral "
        "counts only one way of assigning the points of $U$ to the two sides of a gap. The "
        "statement fails too, because a wide gap is more likely to hold the threshold: "
        "$[x^-, x^+]$ is in effect two gaps, one on each side.",
        repair=r"To leave less than a fraction $\eta$ inside, ask for $\lvert U \rvert \ge "
        r"2\ln(16/\delta)/\eta$, and count only the instances strictly inside. In line 1 of "
        r"Filter, $4/\sqrt{\epsilon}$ becomes $8/\sqrt{\epsilon}$.",
        weight="Only a constant changes.",
    ),
    Erratum(
        id="E5",
        title="Lemma 13 does not describe the printed Filter",
        kind="false",
        fault="Line 16 adds every mistake of $h$ inside the interval to $S_I$, against the "
        r"lemma's third bound. The algorithm sets $N = \ln(1/\epsilon)/\beta^2$, where the proof "
        r"uses $\ln(16/\epsilon)/\beta^2$. An even $N$ breaks a bound on line 13 under either "
        "rule for ties. After an early exit, line 12 reads tags that were never drawn.",
        repair=r"Round $\ln(16/\epsilon)/\beta^2$ up to an odd $N$, and skip line 12 after an "
        "exit. Read the first and third bounds as being about line 13. The second is about the "
        "returned set, and covers the inside of the interval too.",
        weight="Only the wording and a constant change. The lemma is plainly meant for line 13, "
        r"and the 16 matters only for $\epsilon > 1/4$.",
    ),
    Erratum(
        id="E6",
        title="The reduction from reliable workers fails in Filter",
        kind="false",
        fault="In line 8 of Filter, one worker's answer about $x^-$ can settle the tag for "
        "$x^+$. For an instance above $x^+$, that tag is then right only if the worker is right "
        "twice. A perfect worker always is. With reliable workers the chance can be below $1/2$, "
        "and a constant share of $S$ then runs through all $N$ rounds and lands in $S_{in}$.",
        repair="Put both comparisons to the crowd in every round.",
        weight="Only the remark on reliable workers is affected. With perfect ones, line 8 is "
        "right.",
    ),
    Erratum(
        id="E7",
        title="Remarks 11 and 29 lose a logarithm",
        kind="false",
        fault=r"Filter compares each of $\Theta(n_{\epsilon,\delta})$ instances at least once, "
        r"and $n_{\epsilon,\delta}$ grows like $(d/\epsilon)\ln(1/\epsilon)$. The remarks put "
        r"$d/\epsilon$ in its place. The logarithm cancels against $m_{\epsilon,\delta}$, but not "
        r"against $d + 1/\epsilon$.",
        repair=r"For fixed $d$, the comparison overhead against $d + 1/\epsilon$ is "
        r"$\Theta(\ln(1/\epsilon))$. The claim about labels stands.",
        weight="Two side remarks lose one logarithm. Theorem 7 is untouched.",
    ),
    Erratum(
        id="E8",
        title="The bounds on labels hide the confidence",
        kind="false",
        fault=r"Each probe of the binary search takes at least $\ln(1/\delta)/(2\alpha^2)$ "
        r"votes. The bound of $O(\log n \cdot \log\log n/\alpha^2)$ labels for $n$ instances has "
        r"no such factor, although the paper writes $O_\delta$ elsewhere when it treats $\delta$ "
        "as a constant. The later propositions and theorems carry this over.",
        repair=r"Write $O(\log n \cdot \log((\log n)/\delta)/\alpha^2)$, or read the bounds as "
        r"$O_\delta$.",
        weight=r"Only the notation is at fault. The proof of Proposition 12 keeps the $\delta$.",
    ),
    Erratum(
        id="E9",
        title="Three steps are left undefined",
        kind="undefined",
        fault="Algorithm 3 does not say whether its coin is tossed again when $h_1$ is asked "
        "about the same draw. If it is, the mistakes that Filter finds are mostly gone by line 7 "
        "of Algorithm 2, and Lemma 26 fails. In Filter, $x^-$ or $x^+$ does not exist when $U$ "
        r"holds one label only. And the size $b$ that line 1 sets for $U$ can exceed $\lvert S "
        r"\rvert$.",
        repair="Toss once for each draw, and keep the outcome. Let a missing support lie beyond "
        r"all instances, which takes no query. Cap $b$ at $\lvert S \rvert$.",
        weight="Only conventions are missing. The paper types $h$ as a function, which suggests "
        "the one toss.",
    ),
    Erratum(
        id="E10",
        title="The bound on quicksort needs a strict order",
        kind="undefined",
        fault="The model lets two draws have the same score, and under a distribution with "
        "atoms many do. Instances that tie with the pivot all fall on one side of it, so "
        "quicksort can compare every pair.",
        repair="Assume a strict order on the draws, with equal scores told apart by a fixed rule "
        "that the perfect workers share.",
        weight="A premise is stated late. The paper assumes a full ranking, but only in its "
        "appendix.",
    ),
    Erratum(
        id="E11",
        title="Phase 2 learns from the wrong distribution",
        kind="gap",
        fault="Filter keeps some mistakes of $h_1$ with probability as low as about $c = "
        r"4\beta/(1 + 2\beta)$ and others for certain, and the crowd chooses which. So the error "
        "of $h_2$ on $D_2$ can be nearly $1/c$ times its error on the distribution that it was "
        r"trained on. The proof of Proposition 15 loses this constant in a $\Theta$. Also, $W$ is "
        "resampled from two finite lists, so it is not the independent sample of Assumption 1.",
        repair=r"Learn $h_2$ to the error $\epsilon_2 = c\sqrt{\epsilon}/2$ from $w = "
        r"m_{\epsilon_2,\delta/12}$ examples. Let $L = \ln(24/\delta)$ and $G = w/2 + "
        r"\sqrt{3wL/2} + 2L$. Draw $\lvert U \rvert + 6G/(c\sqrt{\epsilon})$ instances for $S_2$, "
        r"and $G/(1 - \sqrt{\epsilon}/2)$ for $S_C$. Take $W_I$ from $S_I$ without $U$, and $W_C$ "
        "from $S_C$. Toss $w$ fair coins, each of which takes the next unused instance of one "
        "list. If a list runs short, which counts as a failure, let $h_2$ be the fit of Phase 1. "
        "Add a premise: given $U$, what the crowd says about one instance of $S_2$ does not "
        "depend on the others, and follows one rule for all of them. Then $W$ is an independent "
        "sample of a distribution that is at least $c$ times $D_2$.",
        weight="A constant changes, and a premise is added. The factor $c$ is what the "
        "super-sampling lemma of Awasthi et al. (2017) absorbs. The witness for the added "
        "premise is contrived. A learner with the VC bound for every consistent classifier might "
        "do without it, as the mistakes that no lie can drop are a hidden independent sample. But "
        "that asks more than Assumption 1.",
    ),
    Erratum(
        id="E12",
        title="Filter's failure probabilities add up to too much",
        kind="gap",
        fault=r"Line 3 passes $\delta/3$, where Lemma 21 counts on $\delta/8$. If it is charged "
        r"that $\delta/3$, and Corollary 24 its tails, the events that the proof of Proposition 14 "
        r"has to exclude have bounds that sum to more than $\delta$. Only the "
        "proofs are at fault: once E1 is repaired, Algorithm 1 spends little over a third of the "
        r"$\delta$ that it is given.",
        repair=r"Pass $\delta/8$ in line 3.",
        weight="Only a constant in a proof changes.",
    ),
    Erratum(
        id="E13",
        title="Slips that leave the results standing",
        kind="slip",
        fault=r"(a) The votes for each pair, $k_1$, have $\ln$ in Algorithm 1 and $\log_{8/7}$ "
        "in the proof. (b) The formula of Lemma 31 is undefined if the chance $p$ of winning a "
        "bet is $1/2$ or 1. (c) The proof of Lemma 13 gives the ruin formula as the chance of a "
        "wrong exit. (d) The proof of Lemma 30 needs the size $L$ of the part that holds an "
        "instance to fall below 1, which it never does. (e) The proof of Proposition 14 says "
        r"that its $N_1$ counts queries. (f) The overheads bound $m_{\epsilon,\delta}$ from below "
        r"by a constant times $(d + \ln(1/\delta))/\epsilon$, for every $\epsilon$. (g) Case 2 in "
        r"the proof of Proposition 14 claims a failure probability of $\exp(-\sqrt{\epsilon} "
        r"\lvert S \rvert)$. (h) The proof of Proposition 3 has $\delta/3$ for a probability of "
        "success.",
        repair=r"(a) The printed $k_1$ is enough, as quicksort compares fewer than $2n\ln n$ "
        "pairs of $n$ instances on average. So correctness needs no lower bound on $n$. (b) For "
        "$i$ dollars against $N$, the values are $N/(N + i)$ and 0. (c) The formula is an upper "
        "bound. (d) Let $L$ drop to 0 once the instance has been the pivot. (e) It counts "
        r"rounds, of up to two queries. (f) Ask for $\epsilon \le 1/e$. (g) The exponent needs a "
        r"constant factor. (h) Read $1 - \delta/3$.",
        argued="Slip (h) is a misprint, which was found by reading.",
    ),
    Erratum(
        id="E14",
        title="The proof of Corollary 24 overlooks mistakes inside the interval",
        kind="gap",
        fault="For its lower bound, the proof gives an instance outside $[x^-, x^+]$ the "
        r"unconditional chance $\sqrt{\epsilon}/6$ of being a mistake of $h$, and counts on "
        r"nothing from inside. But the interval can be wider than $\sqrt{\epsilon}/6$, and then "
        "every mistake can lie inside it.",
        repair="Use the second bound of Lemma 13 as repaired in E5, which holds inside the "
        "interval too. The corollary then does not need Lemma 22.",
        weight="Only a proof changes. The corollary stands.",
    ),
)

ERRATA: dict[str, Erratum] = {erratum.id: erratum for erratum in _ERRATA}
