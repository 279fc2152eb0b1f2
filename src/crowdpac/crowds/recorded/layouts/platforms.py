"""One description for each platform. docs/recorded-crowds.md says what each was checked against.

Every pattern must match a whole header, in any case.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

NOTHING = "(?!)"


@dataclass(frozen=True, kw_only=True)
class Platform:
    name: str
    marks: tuple[str, ...] = ()  # each matches some header of an export
    aggregated: str = NOTHING  # a header of the report that has no single answers

    # In these three, the first group is the field's own name.
    inputs: str = NOTHING
    answers: str = NOTHING
    truths: str = NOTHING  # the right answers for the field of that name
    roles: Mapping[str, str] = field(default_factory=dict)  # with "task" for the id of a task
    bookkeeping: str = NOTHING
    void: str = NOTHING  # true in the rows whose answer was withdrawn
    prompts: str = NOTHING  # beside those that names.py knows

    packed: str = NOTHING  # cells that may hold the fields in JSON
    one_hot: str = r"(winner)[_ .](.+)"  # a question and one of its options, ticked or not
    games: tuple[str, ...] = ()  # verdicts on both orders, which are a tie unless they agree
    spellings: Mapping[str, str] = field(default_factory=dict)  # of choices, in the usual words
    midpoint: float | None = None  # of a preference that runs from 1 (left) to 2 (right)
    positioned: bool = True  # whether the left item is the one that was shown first


PLAIN = Platform(name="")
ALPACA_EVAL = Platform(
    name="AlpacaEval",
    marks=("instruction", "preference", "generator_1", "generator_2"),
    roles={"left": "generator_1", "right": "generator_2", "choice": "preference"},
    bookkeeping=r".*raw_completion.*|.*_per_example",
    prompts="input|output_[12]",
    spellings={"0": "tie", "-1": ""},
    midpoint=1.5,
    positioned=False,
)
PLATFORMS = (
    Platform(
        name="CrowdFlower, Figure Eight or Appen",
        marks=(r"x?_(unit_id|golden)|tainted|trusted_judgments", r"(x?_)?(unit|worker)_id"),
        aggregated=r"(x?_)?trusted_judgments",
        truths=r"(.+)_gold",
        roles={
            "task": r"(x?_)?unit_id",
            "worker": r"(x?_)?worker_id",
            "status": r"(x?_)?tainted",
        },
        bookkeeping=r"x?_.*|.*_gold_reason|(orig_+)?golden|id|missed|channel|trust|country|region"
        r"|city|ip|(created|started)_at",
    ),
    Platform(
        name="Toloka",
        marks=(r"(input|output):.+",),
        aggregated=r"confidence:.+",
        inputs=r"input:(.+)",
        answers=r"output:(.+)",
        truths=r"golden:(.+)",
        roles={
            "task": "assignment:task_id",
            "worker": "assignment:worker_id",
            "status": "assignment:status",
        },
        bookkeeping=r"(assignment|hint|task|accept|a[il]):.+",
    ),
    Platform(
        name="Mechanical Turk",
        marks=(r"(input|answer)\..+", r"hit_?id|worker_?id|assignment_?id|input\..+"),
        inputs=r"input\.(.+)",
        answers=r"answer\.(?:taskanswers\.)?(.+?)(?:\.label)?",
        roles={"task": "hit_?id", "worker": "workerid", "status": "assignmentstatus"},
        bookkeeping=r"hittypeid|title|description|keywords|reward|maxassignments|requester.*"
        r"|assignment.*|.*inseconds|.*time|expiration|numberofsimilarhits|.*approvalrate"
        r"|approve|reject",
        packed=r"answer\.taskanswers",
        one_hot=r"(answer(?=\.[^.]+\.on$)|answer\..+(?!\.on$))\.([^.]+)(?:\.on)?",
    ),
    Platform(
        name="Label Studio",  # JSON, as files/unnesting.py flattens it
        marks=("completed_by", r"data\..+"),
        inputs=r"data\.(.+)",
        answers=r"result\.?(.*)",
        truths=r"ground_truth\.(.+)",
        roles={"task": "id", "worker": "completed_by"},
    ),
    Platform(
        name="Label Studio",  # CSV, TSV and JSON-MIN
        marks=("annotation_id", "annotator", "id", "lead_time|updated_at"),
        roles={"task": "id", "worker": "annotator"},
        bookkeeping="annotation_id|created_at|updated_at|lead_time|agreement|history",
        void="was_cancelled",
        packed=".+",
    ),
    Platform(
        name="MT-Bench",
        marks=("model_1", "model_2", "g1_winner", "g2_winner"),
        roles={"left": "model_1", "right": "model_2"},
        bookkeeping=r"g[12]_(user_prompt|judgment)",
        games=("g1_winner", "g2_winner"),
        spellings={"error": ""},
        positioned=False,
    ),
    ALPACA_EVAL,
    replace(
        ALPACA_EVAL,  # without the names of the models, the outputs are the items
        marks=("instruction", "preference", "output_1", "output_2", "annotator(_index)?"),
        roles={"left": "output_1", "right": "output_2", "choice": "preference"},
        prompts="input",
    ),
    Platform(
        name="Chatbot Arena",  # and the human judgements of MT-Bench
        marks=("model_a", "model_b", "winner(_model_a)?"),
        roles={"left": "model_a", "right": "model_b"},
        prompts="tstamp|conversation_[ab]",  # some releases tell battles apart by these alone
        spellings={"both_bad": "tie", "tie (inconsistent)": "tie"},
    ),
)


def match(pattern: str, header: str) -> re.Match[str] | None:
    return re.fullmatch(pattern, header, re.IGNORECASE)


def platform_of(headers: Iterable[str]) -> Platform:
    listed = list(headers)
    for platform in PLATFORMS:
        if all(any(match(mark, header) for header in listed) for mark in platform.marks):
            return platform
    return PLAIN
