"""Helpers that play the user of a FileCrowd, and look into its journal."""

import csv
import json
from collections import Counter

import msgspec
import pandas as pd
import pytest

from crowdpac.crowds.live.entries import Entry
from crowdpac.crowds.live.journal import Journal
from crowdpac.crowds.live.ledger import Ledger
from crowdpac.learning import AwaitingAnswers, FileCrowd
from pools import Workers, learn, plane

X, SCORES = plane(40)
NAMELESS = "item,label"
STATUS = "Input.item,Answer.label,WorkerId,AssignmentStatus"
IDS = "Input.item,Answer.label,WorkerId,AssignmentId,AssignmentStatus"
FIRST = ("a.csv", "x,yes,007 x,no,bo")
LOST = "that no file surely has now"


def stop(crowd, rows=X, **options):
    with pytest.raises(AwaitingAnswers) as stopped:
        learn(rows, crowd, **options)
    return stopped.value


def questions(crowd):
    with crowd.questions.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def wanted(crowd):
    return {int(row["item"]): int(row["votes_wanted"]) for row in questions(crowd)}


def votes(crowd, journal="journal.jsonl"):
    """The ayes and noes that count, by the journal's documented lines."""
    found = Counter()
    for entry in map(json.loads, (crowd.folder / journal).read_text().splitlines()):
        sign = {"answers": 1, "withdrawn": -1}.get(entry.get("type"), 0)
        found.update({k: sign * entry.get("answer", entry).get(k, 0) for k in ("ayes", "noes")})
    return found["ayes"], found["noes"]


def paid(crowd, rows=X, **options):
    """The answers that have come and are paid for."""
    stop(crowd, rows, **options)
    entries = map(msgspec.json.Decoder(Entry).decode, lines(crowd)[1:])
    return Ledger(Journal(entries=list(entries)), None, range(len(rows))).spent.labels


def lines(crowd):
    return (crowd.folder / "journal.jsonl").read_bytes().splitlines()


def answered(crowd, workers):
    """One row for each wanted vote: the question, the vote and a fresh worker."""
    for row in questions(crowd):
        question = tuple(int(row[key]) for key in ("item", "left", "right") if key in row)
        for _ in range(int(row["votes_wanted"])):
            yield question, workers.vote(*question), f"w{workers.asked[tuple(sorted(question))]}"


def plain(question, aye, worker):
    if len(question) == 1:
        return {"item": question[0], "label": "yes" if aye else "no", "worker": worker}
    winner, loser = question if aye else question[::-1]
    return {"winner": winner, "loser": loser, "worker": worker}


def as_csv(path, rows, **options):
    pd.DataFrame(rows).to_csv(path.with_suffix(".csv"), index=False, **options)


def put(crowd, name, text, header="item,label,worker"):
    """x and y stand for two rows that are asked about."""
    x, y, *_ = dict.fromkeys(json.loads(lines(crowd)[2])["totals"][k][0][0] for k in (0, 1))
    rows = [row.replace("x,", f"{x},").replace("y,", f"{y},") for row in text.split()]
    (crowd.answers / name).write_text("\n".join([header, *rows]) if rows else "")


def anonymised(table):
    return table.assign(worker="person " + table.worker)


def corrected(table):
    table.loc[0, "label"] = {"yes": "no", "no": "yes"}[table.label[0]]
    return table


def reply(crowd, tag):
    """The round that is out, answered by workers who have not answered before."""
    table = pd.DataFrame(plain(*each) for each in answered(crowd, Workers(SCORES, seed=tag)))
    return table.assign(worker=table.worker + tag)


@pytest.fixture
def crowd(tmp_path):
    """It has asked for the same number of votes on each of some rows."""
    crowd = FileCrowd(tmp_path / "job", 0.3)
    stop(crowd)
    return crowd


@pytest.fixture
def second_round(tmp_path):
    """The crowd, and the answers of its first round. All its questions are asked again."""
    stop(crowd := FileCrowd(tmp_path), epsilon=0.05)
    return crowd, pd.DataFrame(plain(*each) for each in answered(crowd, Workers(SCORES)))
