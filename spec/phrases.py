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
RIGHT_U = "Filter has labelled its subsample $U$ correctly."
LIMIT = (
    "Explicit budgets stand in for the asymptotic bounds, and finite sizes cannot prove a limit."
)
