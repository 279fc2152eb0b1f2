"""What headers are called. A role has tiers of names, and the first tier to match decides."""

from collections.abc import Mapping

from crowdpac.crowds.recorded.choices import words_of

Tiers = tuple[frozenset[str], ...]


def _tiers(*tiers: str) -> Tiers:
    return tuple(frozenset(tier.split()) for tier in tiers)


def _set(names: str) -> frozenset[str]:
    return frozenset(names.split())


def _each(first: str, second: str) -> str:
    return " ".join(one + two for one in first.split() for two in second.split())


def _side(side: str, word: str, letter: str, digit: str) -> Tiers:
    nouns = _each("item option model image text", f"{side} {word} {letter} {digit}")
    return _tiers(side, _each(side, "item id image"), f"{word} {word}item {letter} {nouns}")


_SHOWN = "image img photo picture video audio file document doc sentence tweet text review stimulus"
_RATERS = "worker annotator rater judge coder labeler labeller turker reviewer participant"
_ANSWERS = (
    "label answer response vote choice judgment judgement annotation workerlabel "
    "labels annotatorlabels answers responses judgments judgements annotations"
)
_TRUTH = (
    "truth gold golden groundtruth gt truelabel goldlabel correctlabel correctanswer trueanswer"
)

ITEM = _tiers(
    "item",
    "task itemid taskid itemname question questionid object objectid instance unitid origid",
    "hitid",
    "id name image imageid text",
    f"url filename {_SHOWN} {_each(_SHOWN, 'id url name path')}",
)
NAMES: Mapping[str, Tiers] = {
    "left": _side("left", "first", "a", "1"),
    "right": _side("right", "second", "b", "2"),
    "choice": _tiers(f"{_ANSWERS} winner chosen selected preferred preference", "result"),
    "worker": _tiers(
        "worker workerid performer annotator annotatorid rater raterid judge participant",
        "user userid",
        f"{_RATERS} {_each(_RATERS, 'id ids name email')} amtworkerids completedby",
    ),
    "truth": _tiers(_TRUTH),
    "status": _tiers("assignmentstatus"),
    "tie": _tiers("tie istie tied draw isdraw"),
    "winner": _tiers("winner winnerid", "chosen preferred"),
    "loser": _tiers("loser loserid", "rejected"),
    "item": ITEM,
    "label": _tiers(_ANSWERS),
    "count": _tiers(
        "count counts",
        "n votes nvotes numvotes votecount freq frequency times wins tally occurrences",
    ),
}
TRUE_LABEL = _tiers(_TRUTH, "label answer class")
TRUE_SCORE = _tiers("score truescore", f"{_TRUTH} rank value")
ROLES = (*NAMES, "truth-item", "truth-value")

PROMPTS = _set(
    "prompt question instruction query turn criterion aspect "
    + _each("prompt question instruction query", "id text")
)
SECOND_INPUTS = PROMPTS | _set(
    "caption hypothesis premise claim context topic attribute dimension property criteria target"
)
ROW_IDS = _set("id index idx row rowid unnamed0 uuid " + _each(_ANSWERS, "id")) | {""}

# These are single words of a header, and not whole headers.
RATERS = _set(_RATERS)
ANSWERS = _set(_ANSWERS)
COUNTS = _set(
    "count counts n num number many votes wins total weight freq frequency times judgments matches "
    "games trials voters people respondents quantity qty yes no pos neg"
)
SUMMARIES = _set("majority consensus final aggregate aggregated agreement agree mean mode")
REMARKS = _set("comment comments feedback note notes reason explanation rationale")
CIRCUMSTANCES = _set(
    "time timestamp tstamp ts date datetime created updated started submitted duration seconds "
    "secs ms elapsed rt latency confidence trust assignment hit session trial attempt repeat ip "
    "status price cost batch round wave run sure confident certainty"
)
MEASURES = _set(  # whole numbers that count no votes
    "year month week day age score points goals rank rating position order length subject group"
)
PREDICTIONS = _set("pred predicted prediction")
LOSING = _set("worse worst loser rejected")
SWAPPED = _set("swap swapped flip flipped reversed switched")
SKIPPED = _set("skip skipped cancelled canceled")
SIDE_MARKS = (("left", "right"), ("first", "second"), ("a", "b"), ("1", "2"), ("0", "1"))


def plain(header: str) -> str:
    return "".join(words_of(header))
