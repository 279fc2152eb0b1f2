"""From a file to a Recording: the rows are sifted, then counted by query."""

from dataclasses import dataclass
from os import PathLike

import numpy as np

from crowdpac.crowds.recorded.column import Column, Mask, groups, quoted
from crowdpac.crowds.recorded.cycles import named_cycle
from crowdpac.crowds.recorded.files.opening import STANDARD_INPUT, Source, display_name
from crowdpac.crowds.recorded.layouts.names import ROLES
from crowdpac.crowds.recorded.layouts.tables import read_answers
from crowdpac.crowds.recorded.records import Kind, Options, Recording, Votes
from crowdpac.crowds.recorded.rows import Rows, Table, choice_rows, label_rows, winner_rows
from crowdpac.crowds.recorded.truth import one_each, read_scores
from crowdpac.crowds.recorded.words import among, is_empty, word
from crowdpac.spec.interface import Counts, Ids, Signs, signs


@dataclass(frozen=True, eq=False)
class _Sifted:
    """Every row of a file, with the query that it is about and whether it counts."""

    table: Table
    positioned: bool
    rows: Rows
    queries: Ids
    query: Ids  # each row's place in `queries`, or -1
    turn: Signs  # -1 where a row has y before x
    kept: Mask  # the votes and ties that count
    left_out: dict[str, int]
    notes: list[str]

    @property
    def kind(self) -> Kind:
        return "labels" if "label" in self.table else "comparisons"


def _sifted(path: Source, truth_file: Source | None, options: Options) -> _Sifted:
    if unknown := sorted(options.columns.keys() - ROLES):
        raise ValueError(f"--column: {quoted(*unknown)} is none of the roles {', '.join(ROLES)}.")
    notes: list[str] = []
    if path == truth_file == STANDARD_INPUT:
        raise ValueError("The answers and the truth cannot both come from standard input.")
    answers = read_answers(path, truth_file, options, notes)
    table = answers.columns
    if "label" in table:
        rows = label_rows(table, truth_file, options, notes)
    else:
        rows = (choice_rows if "choice" in table else winner_rows)(table, options, notes)
    queries, query, turn = _number_queries(rows)
    kept, left_out = _sift(table, rows, query, turn, options, notes)
    return _Sifted(table, answers.positioned, rows, queries, query, turn, kept, left_out, notes)


def read_votes(path: str | PathLike[str], options: Options | None = None) -> Votes:
    """The votes and ties that `read` counts, one by one. There may be none."""
    found = _sifted(path, None, options or Options())
    rows, worker = found.rows, found.table.get("worker")
    kept = found.kept & (found.query >= 0)  # a tie between a winner and a loser names no pair
    if worker is None:
        workers = ("",) * int(kept.sum())
    else:
        codes = np.where(is_empty(worker, options or Options()), -1, worker.codes)[kept]
        workers = tuple(map([*worker.values, ""].__getitem__, codes.tolist()))
    label = found.table.get("label")
    said = [label.values[code] for code in np.unique(label.codes[rows.vote != 0])] if label else []
    return Votes(
        kind=found.kind,
        items=rows.items.names,
        asked=rows.asked[kept],
        vote=rows.vote[kept],
        workers=workers,
        signed=rows.signed,
        labels=frozenset(map(word, said)),
        notes=tuple(found.notes),
    )


def read(
    path: str | PathLike[str],
    truth: str | PathLike[str] | None = None,
    options: Options | None = None,
) -> Recording:
    """Read recorded labels or comparisons. Bad input is a ValueError with its cause and line."""
    options, truth_file = options or Options(), truth
    found = _sifted(path, truth_file, options)
    table, rows, left_out, notes = found.table, found.rows, found.left_out, found.notes
    queries, query, turn = found.queries, found.query, found.turn
    vote = rows.vote * turn * found.kept
    if not vote.any():
        reasons = ", ".join(f"{reason}: {count:,}" for reason, count in left_out.items() if count)
        raise ValueError(f"{display_name(path)} holds no vote ({reasons}).")

    def count(chosen: Mask) -> Counts:
        return np.bincount(query[chosen], minlength=len(queries))

    scores = None
    if truth_file is not None and "label" not in table:
        scores = read_scores(truth_file, rows.items, options, notes)
        x, y = scores[queries.T]
        right = (x > y).astype(np.int8) - (x < y)
    else:
        right = _truth_by_query(table, rows, queries, query, turn)
    if (truth_file is not None or "truth" in table) and not right.all():
        example = quoted(*(rows.items.names[place] for place in queries[np.argmin(right != 0)]))
        notes.append(f"The truth gives no right answer for some queries, such as {example}.")
    positioned = found.positioned
    return Recording(
        kind=found.kind,
        items=rows.items.names,
        queries=queries,
        ayes=count(vote > 0),
        noes=count(vote < 0),
        truth=right,
        scores=scores,
        signed=rows.signed,
        x_first=count((turn > 0) & (vote != 0)) if positioned else None,
        x_first_ayes=count((turn > 0) & (vote > 0)) if positioned else None,
        left_out=left_out,
        columns={role: column.header for role, column in table.items()},
        notes=tuple(notes),
    )


def _number_queries(rows: Rows) -> tuple[Ids, Ids, Signs]:
    """The distinct queries, each row's query or -1, and -1 where a row has y before x."""
    asked, size = rows.asked, len(rows.items.names)
    low, high = asked.min(axis=1), asked.max(axis=1)
    proper = (low >= 0) & ((low < high) | (asked.shape[1] == 1))
    keys, numbers = np.unique((low * size + high)[proper], return_inverse=True)
    query = np.full(len(asked), -1)
    query[proper] = numbers
    queries = np.column_stack(np.divmod(keys, size))[:, : asked.shape[1]]
    return queries, query, signs(asked[:, 0] == low)


def _sift(
    table: Table, rows: Rows, query: Ids, turn: Signs, options: Options, notes: list[str]
) -> tuple[Mask, dict[str, int]]:
    """The votes and ties that count, and the number of rows that give no vote, by reason."""
    column = next(iter(table.values()))
    itself = (query < 0) & (rows.asked[:, 0] >= 0)
    vote = rows.vote * turn * ~itself
    answered = ((vote != 0) | rows.tie) & ~itself
    repeated = changed = np.zeros(len(query), dtype=bool)
    asked = query
    if prompt := table.get("prompt"):
        asked = groups(query + 1, prompt.codes)
        if not prompt.follows(query + 1):
            notes.append(
                f"{column.path}: the votes on a pair are pooled over its prompts, which are in "
                f"{quoted(prompt.header)}. A verdict is about the pair under a random prompt."
            )
    if "worker" not in table:
        notes.append(
            f"{column.path}: no column for the worker, so repeated rows cannot be found. "
            "Each row counts as another worker's."
        )
    else:
        first = _first_answers(table["worker"], asked, answered & (query >= 0), options, notes)
        again = first != np.arange(len(query))
        repeated, changed = again & (vote == vote[first]), again & (vote != vote[first])
    if "status" in table:
        rejected = among(table["status"], ("rejected", "true"))  # true, as in _tainted
        column.note(rejected, "a rejected assignment or tainted answer, which still counts.", notes)
    fate = "Only the first counts; see --keep-repeats."
    if options.keep_repeats:
        column.note(repeated | changed, "a worker answers a query again, and it counts.", notes)
        repeated = changed = np.zeros(len(query), dtype=bool)
    reasons = {
        "ties": (
            rows.tie & answered & ~repeated & ~changed,
            "a tie (see --tie), which is no vote.",
        ),
        "empty": (~answered & ~itself, "an empty answer, which is no vote."),
        "repeated": (repeated, f"a repeated row (same worker, query and answer). {fate}"),
        "changed": (changed, f"a worker answers a query again, differently. {fate}"),
        "self_comparisons": (itself, "an item is compared with itself, which is no vote."),
    }
    left_out = {name: column.note(mask, text, notes) for name, (mask, text) in reasons.items()}
    return answered & ~(repeated | changed), left_out


def _first_answers(
    worker: Column, query: Ids, answered: Mask, options: Options, notes: list[str]
) -> Ids:
    """For each row, the row in which its worker first answered its query."""
    nameless = answered & is_empty(worker, options)
    worker.note(nameless, "no worker is named, so the row counts as another worker's.", notes)
    known = np.flatnonzero(answered & ~nameless)
    keys = query[known] * len(worker.values) + worker.codes[known]
    _, earliest, group = np.unique(keys, return_index=True, return_inverse=True)
    first = np.arange(len(query))
    first[known] = known[earliest[group]]
    return first


def _truth_by_query(table: Table, rows: Rows, queries: Ids, query: Ids, turn: Signs) -> Signs:
    column = table.get("truth", next(iter(table.values())))
    values = one_each(column, rows.truth != 0, query, rows.truth * turn, len(queries))
    truth: Signs = np.nan_to_num(values).astype(np.int8)
    if "label" not in table and (cycle := named_cycle(queries, truth, rows.items.names)):
        raise ValueError(
            f"{column.path}: the truth contradicts itself. Each of "
            f"{quoted(*cycle)} beats the next, and the last the first."
        )
    return truth
