"""Premises and caveats that several claims share."""

CROWD = (
    r"Whatever came before, a label vote is right with probability at least $1/2 + \alpha$ and a "
    r"comparison vote with probability at least $1/2 + \beta$, for margins in $(0, 1/2]$."
)
STRICT_ORDER = "The draws are strictly ordered: equal scores are told apart by a fixed rule."
STRONG_COMPARISONS = r"$\beta \ge c_0$ for a constant $c_0 > 0$, on which the bounds may depend."
LOCAL_LIES = (
    "Added by the repair: given $U$, what the crowd says about one instance of $S_2$ does not "
    "depend on the other instances, and follows one rule for all of them, whatever their position."
)
FILTER_INPUT = r"The error of $h$ lies in $[\sqrt{\epsilon}/6, \sqrt{\epsilon}/2]$."
RIGHT_U = "Filter has sorted and labelled its subsample $U$ correctly."
SMALL_EPSILON = r"The bounds on cost are for $\epsilon \le 1/e$."
RUNNING_TIME = "Running time is neither proved nor checked."

# What a proof reads from the reference's source, and what it takes from a model.
LABELLING_MODEL = (
    "The search and all numbers of votes are read from the reference's source. The sort, and how "
    "the two are joined, are a model, which the check models.compare_and_label ties to it."
)
FILTER_MODEL = (
    r"All sizes, votes and shares of $\delta$ are read from the reference's source. The sort and "
    "Filter are models, which the checks models.compare_and_label and models.filter tie to it."
)
LEARNING_MODEL = (
    r"All sizes, errors and shares of $\delta$ are read from the reference's source. The sort, "
    "Filter and which sample goes where are models, which the checks of properties/test_models.py "
    r"tie to it. The standard learner asks for exactly $\lceil m \rceil$ examples, with $K = 2$."
)
