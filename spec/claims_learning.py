"""The model and the theorems: Assumption 1 to Remark 11."""

from crowdpac.spec.phrases import (
    CROWD,
    LABELLING_MODEL,
    LEARNING_MODEL,
    LOCAL_LIES,
    RUNNING_TIME,
    SMALL_EPSILON,
    STRICT_ORDER,
    STRONG_COMPARISONS,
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
        statement=r"A reliable worker errs on any query with probability at most $\eta < 1/2$. If "
        r"a share $1/2 + \alpha'$ of the workers is reliable, a vote is right with the margin "
        r"$\alpha = (1 - \eta)(1/2 + \alpha') - 1/2$, and likewise for comparisons (Appendix A).",
        repaired="The definition and the new margin stand. The prose after it carries every result "
        "over to such workers. That needs Filter to put both of its comparisons to the crowd.",
        premises=(
            "The new margins are positive.",
            "A worker who is asked again errs independently.",
        ),
        errata=("E6",),
        argued="The definition itself asserts nothing: what is proved is the margin of Appendix A. "
        "The results carry over because their proofs give each vote a coin of its own.",
    ),
    Claim(
        id="theorem-1",
        number="Theorem 1",
        title="Few labels, with a growing comparison overhead",
        as_printed="gap",
        fault="inherited",
        statement="Informally: if most workers are perfect, any learnable class can be learnt "
        "from the crowd with a labelling overhead of $o(1)$ and a comparison overhead of "
        r"$O(\log^2 n)$, for a sample of size $n$. An overhead is a number of queries divided by "
        r"$m_{\epsilon,\delta}$.",
        repaired="The statement stands, but the algorithm that shows it is the repaired one of "
        "Theorem 4.",
        premises=(
            CROWD,
            STRICT_ORDER,
            r"$\alpha$, $\beta$ and $\delta$ are fixed as $\epsilon$ falls.",
            SMALL_EPSILON,
        ),
        rests_on=("theorem-4",),
        errata=("E1", "E2"),
        argued="The theorem is informal: the overheads of Theorem 4 stand for it. " + RUNNING_TIME,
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
        repaired="The statement stands, but the algorithm that shows it is the repaired one of "
        "Theorem 7.",
        premises=(
            CROWD,
            STRICT_ORDER,
            r"$\alpha$, $\beta$, $\delta$ and $d$ are fixed as $\epsilon$ falls.",
            LOCAL_LIES,
            SMALL_EPSILON,
        ),
        rests_on=("theorem-7", "remark-9"),
        errata=("E11",),
        argued="The theorem is informal: the overheads of Theorem 7 stand for it. " + RUNNING_TIME,
        modelled=LEARNING_MODEL,
    ),
    Claim(
        id="proposition-3",
        number="Proposition 3",
        title="Compare-and-Label sorts and labels correctly",
        as_printed="false",
        fault="slip",
        statement=r"With probability at least $1 - \delta$, Algorithm 1 puts $n$ instances in the "
        r"right order and gives each its right label. It asks for $O(\log n \cdot \log\log "
        r"n/\alpha^2)$ labels and $O(n \log^2 n/\beta^2)$ comparisons.",
        repaired="With the binary search mended, order and labels are right with that "
        r"probability for every $n \ge 0$. The labels number $O(\log n \cdot \log(\log "
        r"n/\delta)/\alpha^2)$.",
        premises=(
            CROWD,
            STRICT_ORDER,
            r"$n \ge (3/\delta)^{1/1000}$, which only the bound on comparisons needs.",
        ),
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
        repaired=r"Draw at least $m_{\epsilon,\delta/2}$ instances, and give $\delta/2$ to each "
        r"of the two steps. The bounds on labels hold for fixed $\delta$.",
        premises=(CROWD, STRICT_ORDER, SMALL_EPSILON),
        rests_on=("assumption-1", "proposition-3"),
        errata=("E1", "E2", "E8", "E13"),
        argued=RUNNING_TIME,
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
            r"$\alpha$ and $\delta$ are fixed, and $\epsilon \le 1/e$.",
            "The algorithm is the repaired one of Theorem 4.",
        ),
        rests_on=("theorem-4",),
        argued="The bound for learning from labels alone is that of Awasthi et al. (2017), and "
        "is not checked.",
        modelled=LEARNING_MODEL,
    ),
    Claim(
        id="theorem-6",
        number="Theorem 6",
        title="Boosting by a majority of three",
        as_printed="holds",
        statement="Let $h_1$ have error at most $p$ on $D_X$. Let $h_2$ have error at most $p$ "
        "on $D_2$, which gives half its weight to where $h_1$ is right and half to where it is "
        "wrong. Let $h_3$ have error at most $p$ on $D_3$, where $h_1$ and $h_2$ disagree. Then "
        "their majority has error at most $3p^2 - 2p^3$ on $D_X$ (Schapire, 1990).",
        premises=("$p < 1/2$.", "$h_1$ makes some mistakes, or $D_2$ does not exist."),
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
        repaired="It holds for the algorithm with all three phases repaired. The bounds on "
        r"labels hold for fixed $\delta$.",
        premises=(CROWD, STRICT_ORDER, STRONG_COMPARISONS, LOCAL_LIES, SMALL_EPSILON),
        rests_on=("theorem-6", "proposition-12", "proposition-15", "proposition-16"),
        errata=("E1", "E2", "E3", "E8", "E11", "E13"),
        argued=RUNNING_TIME,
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
            r"$d > 1$; for $d = 1$ no condition on $\epsilon$ is needed.",
            r"$\alpha$, $\beta$ and $\delta$ are fixed.",
            "The algorithm is the repaired one of Theorem 7, with its premises.",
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
        statement=r"If a learner with labels and comparisons but no noise needed $\Theta(d + "
        r"1/\epsilon)$ queries, the main results would also hold against that yardstick, for "
        "fixed $d$.",
        repaired=r"Against $d + 1/\epsilon$ the labelling overhead still tends to 0, but the "
        r"comparison overhead grows like $\ln(1/\epsilon)$.",
        premises=(
            r"$d$, $\alpha$, $\beta$ and $\delta$ are fixed.",
            "The algorithm is the repaired one of Theorem 7, with its premises.",
            SMALL_EPSILON,
        ),
        rests_on=("remark-29",),
        errata=("E7",),
        argued="The yardstick comes from Kane et al. (2017), and is not checked.",
        modelled=LEARNING_MODEL,
    ),
)
