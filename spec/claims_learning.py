"""The model and the theorems: Assumption 1 to Remark 11."""

from crowdpac.spec.phrases import (
    AGAINST_COMPARING,
    ALL_FIXED,
    CONFIDENCE,
    CROWD,
    FEW_LABELS,
    FILTERING_COST,
    FLOORED_LOGARITHM,
    LABELLING_MODEL,
    LABELLING_OVERHEAD,
    LEARNER_SIZE,
    LEARNING_MODEL,
    LOCAL_LIES,
    MAIN_LEARNS,
    OVERHEAD,
    RUNNING_TIME,
    SIZES,
    SMALL_EPSILON,
    SORTING_COST,
    STRICT_ORDER,
    STRONG_COMPARISONS,
    TARGETS,
)
from crowdpac.spec.records import Claim

CLAIMS = (
    Claim(
        id="assumption-1",
        number="Assumption 1",
        title="A standard learner exists",
        as_printed="holds",
        statement=r"Some efficient learner, given $m_{\epsilon,\delta} = K (d \ln(1/\epsilon) + "
        r"\ln(1/\delta))/\epsilon$ correctly labelled draws from any distribution, returns a "
        r"classifier of error at most $\epsilon$ with probability at least $1 - \delta$. Here $d$ "
        "is the VC dimension and $K$ is a constant.",
        premises=(
            TARGETS,
            "Some classifier of the class makes no error.",
            "The examples come in the order drawn. The paper has a set, but a learner may care.",
        ),
        argued="An assumption has no proof: what stands for it is that our own learners meet it "
        "with the $K$ that we use. That $K$ is proved for thresholds, and for intervals when "
        r"$\epsilon^2 \le 1/2$; our tasks size any larger $\epsilon$ as 0.7. For halfspaces, and "
        "for a learner that a user brings, it is empirical.",
    ),
    Claim(
        id="definition-1",
        number="Definition 1",
        title="Reliable workers can replace perfect ones",
        as_printed="holds",
        statement=r"A reliable worker errs on any query with probability at most $\eta < 1/2$. "
        r"If a share $1/2 + \alpha'$ of the workers is reliable, a vote is right with probability "
        r"at least $1/2 + \alpha$, for the margin $\alpha = (1 - \eta)(1/2 + \alpha') - 1/2$. The "
        r"same goes for comparisons, whose margin is $\beta$ (Appendix A).",
        repaired=r"After any past, let a share of at least $1/2 + \alpha'$ of the workers err "
        r"with probability at most $\eta$ each. Then a vote, on a label or on a comparison, is "
        r"right with probability at least $1/2 + \alpha = (1 - \eta)(1/2 + \alpha')$. It has the "
        r"same law as the vote of a crowd in which a share $1/2 + \alpha$ is perfect and the rest "
        "lie by a suitable rule, which is the crowd of all other results. The repair is to "
        "Filter, which must put both of its comparisons to the crowd.",
        premises=(
            r"The rate of error $\eta$ lies in $[0, 1/2)$, and the excess $\alpha'$ in $(0, "
            "1/2]$.",
            "The other results carry over only if the new margins are positive, and a worker who "
            "is asked again errs independently.",
        ),
        errata=("E6",),
        modelled="The statement is about one vote, and holds for every past and every query. The "
        "liars of the models know both, so they can follow its rule at each vote.",
    ),
    Claim(
        id="theorem-1",
        number="Theorem 1",
        title="Few labels, with a growing comparison overhead",
        as_printed="gap",
        fault="inherited",
        statement="Informally: if most workers are perfect, any learnable class can be learnt "
        "from the crowd with a labelling overhead of $o(1)$ and a comparison overhead of "
        r"$O(\log^2 n)$, for a sample of size $n$.",
        repaired=r"Label $m_{\epsilon,\delta/2}$ draws by the repaired Algorithm 1, and hand "
        r"them to the standard learner. With probability at least $1 - \delta$, the result has "
        r"error at most $\epsilon$, at the following cost. The labelling overhead is "
        r"$O(\sqrt{\epsilon/d})$, which is $o(1)$. The comparison overhead is $O(\log^2 n)$, for "
        r"$n = n'_{\epsilon,\delta}$.",
        premises=(
            *SIZES,
            OVERHEAD,
            CROWD,
            STRICT_ORDER,
            r"As $\epsilon$ falls, $\alpha$, $\beta$ and $\delta$ stay fixed.",
            SMALL_EPSILON,
        ),
        rests_on=("theorem-4",),
        errata=("E1", "E2"),
        cited="The theorem is informal. As in the paper, Theorem 4 is its precise form.",
        modelled=LEARNING_MODEL,
    ),
    Claim(
        id="theorem-2",
        number="Theorem 2",
        title="Few labels, with a constant comparison overhead",
        as_printed="gap",
        fault="inherited",
        statement="Informally: if most workers are perfect, an efficient algorithm learns from "
        "the crowd with a labelling overhead of $o(1)$ and a comparison overhead of $O(1)$.",
        repaired=f"{MAIN_LEARNS}, at the following cost. The labelling overhead is "
        r"$O(\sqrt{\epsilon})$, which is $o(1)$. The comparison overhead is $O(1)$. Its draws "
        "and fits are as in Theorem 7.",
        premises=(
            TARGETS,
            LEARNER_SIZE,
            OVERHEAD,
            CROWD,
            STRICT_ORDER,
            LOCAL_LIES,
            ALL_FIXED,
            SMALL_EPSILON,
            RUNNING_TIME,
        ),
        rests_on=("theorem-7", "remark-9"),
        errata=("E11",),
        cited="The theorem is informal. As in the paper, Theorem 7 is its precise form.",
        modelled=LEARNING_MODEL,
    ),
    Claim(
        id="proposition-3",
        number="Proposition 3",
        title="Compare-and-Label sorts and labels correctly",
        as_printed="false",
        fault="slip",
        statement=r"Algorithm 1 is given a set of $n$ instances, where $n \ge "
        r"(3/\delta)^{1/1000}$. With probability at least $1 - \delta$, it puts them in the right "
        r"order and gives each its right label. It asks for $O(\log n \cdot \log\log n/\alpha^2)$ "
        r"labels and $O(n \log^2 n/\beta^2)$ comparisons.",
        repaired="Algorithm 1, with its binary search repaired, is given any number $n$ of "
        r"instances. With probability at least $1 - \delta$, it puts them in the right order, "
        "gives each its right label, and keeps to the following cost. With its $k_1$ votes on a "
        r"pair and $k_2$ on a label, it asks for at most $k_2 \lceil \log_2(n + 1) \rceil$ labels "
        r"and $8 k_1 n (2 + \ln(1 + n) + \ln(1 + n/\delta))$ comparisons. These are "
        rf"{FEW_LABELS} and, if $n \ge (3/\delta)^{{1/1000}}$, $O(n \log^2 n/\beta^2)$ "
        "comparisons.",
        premises=(CONFIDENCE, CROWD, STRICT_ORDER, FLOORED_LOGARITHM),
        rests_on=("lemma-30",),
        errata=("E1", "E8", "E10", "E13"),
        modelled=LABELLING_MODEL,
    ),
    Claim(
        id="theorem-4",
        number="Theorem 4",
        title="The natural approach learns",
        as_printed="false",
        fault="inherited",
        statement=r"Label $n = n_{\epsilon,\delta}$ draws by Compare-and-Label and hand them to "
        r"the standard learner. With probability at least $1 - \delta$ the error is at most "
        r"$\epsilon$. This takes polynomial time, $O(\log n \cdot \log\log n/\alpha^2)$ labels "
        r"and $O(n \log^2 n/\beta^2)$ comparisons. So the labelling overhead is "
        r"$\tilde{O}((\epsilon/d) \log(d/\epsilon))/\alpha^2$, and for fixed $\delta$ the "
        r"comparison overhead is $O(\log^2 n/\beta^2)$.",
        repaired=r"Label $m_{\epsilon,\delta/2}$ draws by the repaired Algorithm 1, and hand "
        "them to the standard learner. Allow each of the two steps to fail with probability "
        r"$\delta/2$, and let $n = n'_{\epsilon,\delta}$. With probability at least $1 - \delta$, "
        r"the error is at most $\epsilon$. It takes no other draws, one fit, and the queries that "
        r"Proposition 3 allows for these draws and $\delta/2$. "
        rf"Those are {SORTING_COST}. So for fixed $\delta$, "
        f"the labelling overhead is {LABELLING_OVERHEAD}, and the comparison overhead is "
        r"$O(\log^2 n/\beta^2)$.",
        premises=(*SIZES, OVERHEAD, CROWD, STRICT_ORDER, SMALL_EPSILON, RUNNING_TIME),
        rests_on=("assumption-1", "proposition-3"),
        errata=("E1", "E2", "E8", "E13"),
        modelled=LEARNING_MODEL,
    ),
    Claim(
        id="remark-5",
        number="Remark 5",
        title="Labels grow only logarithmically",
        as_printed="holds",
        statement=r"The labels of the natural approach grow like $\log(d/\epsilon)$, up to "
        r"smaller factors, where the bound of Awasthi et al. (2017) grows like $d/\epsilon$. "
        r"So its labelling overhead tends to 0 with $\epsilon/d$.",
        premises=(
            "The algorithm is the repaired one of Theorem 4, and the bounds hold with "
            r"probability at least $1 - \delta$.",
            TARGETS,
            LEARNER_SIZE,
            OVERHEAD,
            CROWD,
            STRICT_ORDER,
            r"As $\epsilon/d$ falls, $\alpha$ and $\delta$ stay fixed.",
            SMALL_EPSILON,
        ),
        rests_on=("theorem-4",),
        cited="The bound for learning from labels alone is that of Awasthi et al. (2017), and "
        "is not checked.",
        modelled=LEARNING_MODEL,
    ),
    Claim(
        id="theorem-6",
        number="Theorem 6",
        title="Boosting by a majority of three",
        as_printed="holds",
        statement="Let the classifier $h_1$ have error at most $p$ on the distribution $D_X$ of "
        "the instances. Let $h_2$ have error at most $p$ on $D_2$, which gives half its weight "
        "to where $h_1$ is right and half to where it is wrong. Let $h_3$ have error at most $p$ "
        "on $D_3$, which is $D_X$ given that $h_1$ and $h_2$ disagree. Then their majority has "
        "error at most $3p^2 - 2p^3$ on $D_X$ (Schapire, 1990).",
        premises=(
            "The bound $p$ is less than $1/2$.",
            "The classifier $h_1$ makes some mistakes, as otherwise $D_2$ does not exist.",
        ),
    ),
    Claim(
        id="theorem-7",
        number="Theorem 7",
        title="The three-phase algorithm learns",
        as_printed="false",
        fault="inherited",
        statement=r"With probability at least $1 - \delta$, Algorithm 2 returns in polynomial "
        r"time a classifier of error at most $\epsilon$. It asks for $\tilde{O}(\log((d + "
        r"1/\delta)/\epsilon))/\alpha^2$ labels and $\tilde{O}((d + \delta^{-1/1000})/\epsilon)$ "
        r"comparisons. The labelling overhead is $(\epsilon/d) "
        r"\tilde{O}(\log(d/\epsilon))/\alpha^2$, and for fixed $\delta$ the comparison overhead "
        r"is $O(\sqrt{\epsilon} \log^2(d/\epsilon) + 1)$.",
        repaired=rf"{MAIN_LEARNS}, at the following cost. Let $L = \ln(96/\delta)$ and "
        r"$q = \sqrt{\epsilon} \lvert S_2 \rvert + 6L$. It asks what Proposition 3 allows for five "
        r"sets, each at its share of $\delta$: $S_1$, $U$, $S_3$, one of $q$ instances and one of "
        r"$q + \lvert S_C \rvert$. Filter's loop of $N$ rounds adds $2Nq + 2(\lvert S_2 \rvert + "
        r"L)/\beta^2$ comparisons at most. It makes three fits. Besides $S_1$, $S_2$ and $S_C$, "
        r"it draws at most $2 + 13(\lvert S_3 \rvert + L)/\sqrt{\epsilon}$ instances. For $n = "
        rf"n'_{{\sqrt{{\epsilon}},\delta}}$, its queries are {FILTERING_COST}. So for fixed "
        rf"$\delta$, the labelling overhead is {LABELLING_OVERHEAD}, and the comparison overhead "
        r"is $O(\sqrt{\epsilon} \log^2(d/\epsilon) + 1)$.",
        premises=(
            *SIZES,
            OVERHEAD,
            CROWD,
            STRICT_ORDER,
            STRONG_COMPARISONS,
            LOCAL_LIES,
            SMALL_EPSILON,
            RUNNING_TIME,
        ),
        rests_on=("theorem-6", "proposition-12", "proposition-15", "proposition-16"),
        errata=("E1", "E2", "E3", "E8", "E11", "E13"),
        modelled=LEARNING_MODEL,
    ),
    Claim(
        id="remark-9",
        number="Remark 9",
        title="When the comparison overhead is constant",
        as_printed="holds",
        statement=r"Once $\epsilon \le (\ln d)^{-4}$, the term $\sqrt{\epsilon} "
        r"\ln^2(d/\epsilon)$ of Theorem 7 is bounded by a constant, and so is the comparison "
        r"overhead. The labelling overhead tends to 0 with $\epsilon$.",
        premises=(
            "The algorithm is the repaired one of Theorem 7, and the bounds hold with "
            r"probability at least $1 - \delta$.",
            TARGETS,
            LEARNER_SIZE,
            OVERHEAD,
            CROWD,
            STRICT_ORDER,
            LOCAL_LIES,
            r"The constant depends on $\beta$ and $\delta$ alone. As $\epsilon$ falls, these and "
            r"$\alpha$ stay fixed.",
            r"For $d = 1$, the condition $\epsilon \le (\ln d)^{-4}$ counts as met.",
            SMALL_EPSILON,
        ),
        rests_on=("theorem-7",),
        modelled=LEARNING_MODEL,
    ),
    Claim(
        id="remark-11",
        number="Remark 11",
        title="Overheads against a learner that compares",
        as_printed="false",
        fault="inherited",
        statement="Suppose that a learner with labels and comparisons, and no noise, needed "
        r"$\Theta(d + 1/\epsilon)$ queries. Then the main results would also hold against that "
        "yardstick, for fixed $d$. Divided by it, the labels of Algorithm 2 would tend to 0 with "
        r"$\epsilon$, and its comparisons would stay bounded.",
        repaired=AGAINST_COMPARING,
        premises=(TARGETS, LEARNER_SIZE, CROWD, STRICT_ORDER, LOCAL_LIES, ALL_FIXED, SMALL_EPSILON),
        rests_on=("remark-29",),
        errata=("E7",),
        cited="The yardstick comes from Kane et al. (2017), and is not checked.",
        modelled=LEARNING_MODEL,
    ),
)
