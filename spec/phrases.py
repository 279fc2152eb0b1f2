"""Definitions, premises and caveats that several claims share.

A claim is read alone, so its premises repeat the definitions of the symbols that it uses.
"""

# Definitions

CONFIDENCE = r"The allowed chance of failure $\delta$ lies in $(0, 1)$."
TARGETS = r"The target error $\epsilon$ and the allowed chance of failure $\delta$ lie in $(0, 1)$."
LEARNER_SIZE = (
    r"The standard learner of Assumption 1 needs $m_{\epsilon,\delta} = K (d \ln(1/\epsilon) + "
    r"\ln(1/\delta))/\epsilon$ labelled draws. Here $d$ is the VC dimension and $K \ge 2$ is a "
    "constant. A learner that has a smaller $K$ meets the assumption with 2 as well."
)
SAMPLE_SIZE = (
    r"The paper's sample size is $n_{\epsilon,\delta} = K (d \ln(1/\epsilon) + "
    r"(3/\delta)^{1/1000})/\epsilon$. The repaired one is $n'_{\epsilon,\delta} = "
    r"m_{\epsilon,\delta} + K (3/\delta)^{1/1000}/\epsilon$."
)
SIZES = (TARGETS, LEARNER_SIZE, SAMPLE_SIZE)
OVERHEAD = r"An overhead is a number of labels or comparisons divided by $m_{\epsilon,\delta}$."
FILTER = (
    "Filter (Algorithm 4) looks for the mistakes of a classifier $h$ in a set $S$ of draws, and "
    "returns a set $S_I$. It first sorts and labels a random subset $U$ of $S$."
)
SUPPORTS = "The supports $x^-$ and $x^+$ are the highest negative and the lowest positive in $U$."
ROUNDS = (
    "Filter compares each other instance with the supports, for up to $N$ rounds of votes. Those "
    "that seem to lie between them form the set $S_{in}$, which line 15 labels."
)
PHASE_2 = (
    "Phase 2 of Algorithm 2 draws two sets, $S_2$ and $S_C$, and filters the first. It collects a "
    "list $W_I$ of mistakes of the classifier $h_1$ and a list $W_C$ of its right answers, and "
    "mixes them into a training set $W$."
)
SECOND_FIT = (
    "Phase 2 fits a classifier $h_2$ to $W$. The distribution $D_2$ gives half its weight to where "
    "$h_1$ is right, and half to where it is wrong."
)
FLOORED_LOGARITHM = "A logarithm in a bound on cost counts as at least 1."

# Premises

CROWD = (
    r"The crowd's margins $\alpha$ and $\beta$ lie in $(0, 1/2]$. Whatever came before, a label "
    r"vote is right with probability at least $1/2 + \alpha$, and a comparison vote with "
    r"probability at least $1/2 + \beta$."
)
STRICT_ORDER = "The draws are strictly ordered: equal scores are told apart by a fixed rule."
STRONG_COMPARISONS = (
    r"The margin $\beta$ is at least a positive constant $c_0$, on which the bounds may depend."
)
LOCAL_LIES = (
    "The repaired bound on the error needs one more premise. In Phase 2, Filter first labels a "
    "subset $U$ of its draws $S_2$. Given $U$, what the crowd says about one draw does not depend "
    "on the others, and follows one rule for all of them, whatever their position."
)
FILTER_INPUT = r"The error of $h$ lies in $[\sqrt{\epsilon}/6, \sqrt{\epsilon}/2]$."
AFTER_PHASE_1 = r"The error of $h_1$ lies in $[\sqrt{\epsilon}/6, \sqrt{\epsilon}/2]$."
RIGHT_U = "Filter has sorted and labelled $U$ correctly."
SMALL_EPSILON = r"The bounds with an $O$ or a $\Theta$ are for $\epsilon \le 1/e$."
ALL_FIXED = r"As $\epsilon$ falls, $\alpha$, $\beta$, $\delta$ and $d$ stay fixed."
RUNNING_TIME = "Running time is counted in draws, queries and calls of the standard learner."

# Parts of repaired statements

MAIN_LEARNS = (
    r"With probability at least $1 - \delta$, the repaired Algorithm 2 returns a classifier of "
    r"error at most $\epsilon$"
)
FEW_LABELS = r"$O(\log n \cdot \log((\log n)/\delta)/\alpha^2)$ labels"
SORTING_COST = rf"{FEW_LABELS} and $O(n \log^2 n/\beta^2)$ comparisons"
FILTERING_COST = FEW_LABELS + r" and $O(n \log^2 n + n'_{\epsilon,\delta})$ comparisons"
LABELLING_OVERHEAD = r"$O((\epsilon/d) \log(d/\epsilon) \cdot \log\log(d/\epsilon)/\alpha^2)$"
AGAINST_COMPARING = (
    rf"{MAIN_LEARNS}, at the following cost. Its labels, divided by $d + 1/\epsilon$, are "
    r"$O(\sqrt{\epsilon})$, which tends to 0. Its comparisons, divided by $d + 1/\epsilon$, are "
    r"$\Theta(\ln(1/\epsilon))$, which is not bounded."
)

# What a proof reads from the source, and what it takes from a model.
_MODELS = "The formulas are read from their source. Models, pinned to the reference, stand for"
LABELLING_MODEL = f"{_MODELS} the sort and the search. The checks models.* compare them with it."
FILTER_MODEL = f"{_MODELS} Algorithm 1 and Filter. The checks models.* compare them with it."
LEARNING_MODEL = (
    f"{_MODELS} Algorithm 1, Filter and which sample goes where. The checks models.* compare them "
    r"with it. The standard learner is any function of the list of examples, $\epsilon$ and "
    r"$\delta$ that meets Assumption 1. It asks for exactly $\lceil m_{\epsilon,\delta} \rceil$."
)
