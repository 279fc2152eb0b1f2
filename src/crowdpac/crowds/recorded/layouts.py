"""Our own names for columns, and each platform's. A pattern matches a whole name, in any case."""

import re
from collections.abc import Callable

_SHOWN = "(image|img|photo|picture|video|audio|file|document|doc|sentence|tweet|text|review|url)"
_SIDE = "(item|option|model|image|img|text|response|output|video|audio|clip|system|summary|url)"
_WORKER = "(worker|annotator|rater|judge|coder|labell?er|turker|reviewer|participant|performer)"
_TASK = "(item|task|question|object|instance|unit)id|itemname|task|question|object|instance"

# These are matched without spaces and punctuation. A role's first pattern to match decides.
NAMES = {
    "left": ("left", f"left(item|id|image)|first(item)?|a|{_SIDE}(left|first|a|1)(url|id)?"),
    "right": ("right", f"right(item|id|image)|second(item)?|b|{_SIDE}(right|second|b|2)(url|id)?"),
    "choice": ("label|answer|response|vote|choice|winner|chosen|selected|preferred|preference",),
    "winner": ("winner(id)?", "chosen|preferred"),
    "loser": ("loser(id)?", "rejected"),
    "item": ("item", _TASK, f"{_SHOWN}(id|url|name|path)?"),
    "label": ("(worker|annotator)?(label|answer|response|judge?ment|annotation)s?|vote|choice",),
    "worker": (f"{_WORKER}(id)?", "user(id)?", f"{_WORKER}(name|email)|amtworkerids"),
    "truth": ("truth|groundtruth|gt|(true|gold|correct)(label|answer)",),
    "status": ("assignmentstatus",),
    "tie": ("(is)?(tie|draw)|tied",),
    "count": ("counts?",),
    "prompt": ("(prompt|question|instruction|query)(id|text)?|turn|criterion|aspect",),
}
TRUTH_NAMES = {
    "truth-value": (f"{NAMES['truth'][0]}|(true)?score", "gold.*|label|answer|class|rank|value"),
    "truth-item": (*NAMES["item"], ".+"),  # Whether it holds the answered items is checked.
}
ROLES = (*NAMES, *TRUTH_NAMES)
RATER = rf"{_WORKER}(\d+|[a-h])"
SUSPECT = "gold|labels?|votes|answers|annotations"  # Left unread, these always raise a doubt.
VETTING = ".*(reject|status|banned|blocked|spam|exclu[ds]|disqualif|taint|invalid|fraud).*"
REVIEW = "q[ac](result|flag)?|quality|decision|verdict|attention(check)?"
REVIEW += "|(is)?(keep|kept|used?|included?|approved?|accepted|valid|drop(ped)?|removed?)"
TOTAL = "(?i:(?:grand |sub)?totals?(?: votes| answers| items| count)?:?)"
ROW_NUMBER = "|id|idx|index|row|rowid|unnamed0|(amt)?annotationids?|assignmentid"
REMARK = ".*(comment|feedback).*|(note|remark)s?|reason|explanation|rationale|confidence"
REMARK += "|durations?|(duration|time)(ms|secs?|seconds)|date|time(stamp)?"
REMARK += "|(created|updated|started|submitted)(at)?"
ANSWER_ID = "(assignment:)?assignment.?id|annotation_id|x?_id"  # as the platforms call it
OUR_QUESTIONS = "votes_wanted|(shown|left|right)_.*"  # what questions.csv has beside its items

# A layout has patterns for headers, under the name of a role or one of these:
#   marks: all of these words match some header    aggregated: the report has no single answers
#   inputs, answers, truths: the group is a field  task: the id of a task
#   packed: the cells may hold fields in JSON      one_hot: a question, and one option to tick
#   bookkeeping: it has no bearing on the votes
#
# The layouts were checked against these sources:
#   CrowdFlower and Snow et al.: the exports in CrowdTruth/CrowdTruth-core.
#   Toloka: Toloka/docs. Mechanical Turk: Amazon's API reference, and the header of a real export.
#   Label Studio: its page on the task format and HumanSignal/label-studio-converter, for all but
#     pairwise selections, reviews and single annotations.
#   MT-Bench and Chatbot Arena: lm-sys/FastChat, for all but winner_*, both_bad and
#     tie (inconsistent).
#   AlpacaEval: metrics/helpers.py in tatsu-lab/alpaca_eval, for the preference only.
# That of UKPConvArg was checked against none.
LAYOUTS = {
    "CrowdFlower, Figure Eight or Appen": {
        "marks": "x?_(unit_id|golden)|tainted|trusted_judgments (x?_)?(unit|worker)_id",
        "aggregated": "(x?_)?trusted_judgments",
        "task": "(x?_)?unit_id",
        "worker": "(x?_)?worker_id",
        "truths": "(.+)_gold",
        "status": "(x?_)?tainted",
        "bookkeeping": "x?_.*|.*_gold_reason|(orig_+)?golden|id|missed|channel|trust|ip",
    },
    "Toloka": {
        "marks": "(input|output):.+",
        "aggregated": "confidence:.+",
        "task": "assignment:task_id",
        "worker": "assignment:worker_id",
        "inputs": "input:(.+)",
        "answers": "output:(.+)",
        "truths": "golden:(.+)",
        "status": "assignment:status|accept:verdict",
        "bookkeeping": "(assignment|hint|task|accept|a[il]):.+",
    },
    "Mechanical Turk": {
        "marks": r"(input|answer)\..+ hit.?id|worker_?id|assignment_?id|input\..+",
        "task": "hit.?id",
        "worker": "worker.?id",
        "inputs": r"input\.(.+)",
        "answers": r"answer\.(?:taskanswers\.)?(.+?)(?:\.label)?",
        "packed": r"answer\.taskanswers",
        "one_hot": r"(answer(?=\.[^.]+\.on$)\.|answer\..+\.(?!on$))([^.]+)(?:\.on)?",
        "status": "assignment.?status|reject",
        "bookkeeping": r"title|description|keywords|reward|expiration|approve"
        r"|(?!rejection)[^.]*(assignment|requester|seconds|time|approval|similar|hit.?type)[^.]*",
    },
    "Label Studio": {  # JSON, as files.py spreads it
        "marks": r"completed_by data\..+",
        "task": "id",
        "worker": "completed_by",
        "status": "reviews",
        "inputs": r"data\.(.+)",
        "answers": r"result\.?(.*)",
        "truths": r"ground_truth\.(.+)",
        "bookkeeping": "annotation_id",
    },
    "Label Studio's CSV and JSON-MIN": {
        "marks": "annotation_id annotator id lead_time|updated_at",
        "task": "id",
        "worker": "annotator",
        "packed": ".+",
        "status": "was_cancelled",
        "bookkeeping": "annotation_id|lead_time|agreement|history",
    },
    "MT-Bench": {
        "marks": "model_1 model_2 g1_winner g2_winner",
        "choice": "g[12]_winner",
        "bookkeeping": "g[12]_(user_prompt|judgment)|tstamp",
    },
    "AlpacaEval": {  # Without the names of the models, the outputs are the items.
        "marks": "instruction preference generator_1|annotator(_index)? (generator|output)_2",
        "left": "generator_1",
        "right": "generator_2",
        "worker": "annotator(_index)?",
        "prompt": "input|output_[12]",
        "bookkeeping": ".*raw_completion.*|.*_per_example|dataset|datasplit|.*_version",
    },
    "Chatbot Arena": {  # Some releases tell battles apart by their time or their text alone.
        "marks": "model_a model_b winner(_model_a)?",
        "prompt": "tstamp|conversation_[ab]",
        "one_hot": "(winner_)(.+)",
        "bookkeeping": r"anony|language|response_[ab]|\w*(tag|moderation|metadata)(\..+)?|is_code",
    },
    "Snow et al.": {"marks": "!amt_worker_ids orig_id", "item": "orig_id", "truth": "gold"},
    "UKPConvArg": {"marks": "#id label a1 a2", "item": "#id", "bookkeeping": "a1|a2"},
}


def _two_games(cell: str) -> str:
    verdicts = {verdict.strip() for verdict in cell.casefold().split("|")}
    return "" if verdicts & {"", "error"} else verdicts.pop() if len(verdicts) == 1 else "tie"


def _preference(cell: str) -> str:
    if re.fullmatch(r"1(\.\d*)?|2(\.0*)?", cell):
        return "left" if float(cell) < 1.5 else "right" if float(cell) > 1.5 else "tie"
    return {"0": "tie", "-1": ""}.get(cell.removesuffix(".0"), cell)


# These two spell a choice in their own way, and do not say which item was shown first.
RESPELT: dict[str, Callable[[str], str]] = {"MT-Bench": _two_games, "AlpacaEval": _preference}


def match(pattern: str | None, text: str) -> re.Match[str] | None:
    return None if pattern is None else re.fullmatch(pattern, text, re.IGNORECASE | re.DOTALL)
