"""How this folder was made, with crowdpac at commit 4ae1544. All its data is made up.

Do not run it with later code: the files stand for those that users already have. paper.json.xz is
the report of that commit's `make report`.
"""

import csv
import dataclasses
import json
import lzma
import pickle
import random
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np
from sklearn.linear_model import LogisticRegression

from crowdpac import learn_from_crowd
from crowdpac.learning import AwaitingAnswers, FileCrowd, FunctionCrowd

REPORTS = {
    "passing": "--only majority",
    "target": "--only sort",
    "restricted": "--only sort --seed 3 --alpha 0.3 --beta 0.2 --delta 0.05 --max-n 20",
}
coins = random.Random(0)
X = np.array([[round(coins.gauss(0, 1), 3) for _ in range(2)] for _ in range(60)])
SCORES = X @ [1, 2]


def vote(row, other=None):
    """One vote in twenty is "cannot tell", and nine in ten of the rest are right."""
    if coins.random() < 0.05:
        return None
    truth = SCORES[row] > (0 if other is None else SCORES[other])
    return bool(truth) == (coins.random() < 0.9)


def learn(crowd, **options):
    return learn_from_crowd(X, LogisticRegression(C=100), crowd, 0.1, 0.1, **options)


def make_reports():
    for name, options in REPORTS.items():
        with tempfile.TemporaryDirectory() as out:
            command = ["-m", "crowdpac", "check", "mine.py", "--out", out, *options.split()]
            subprocess.run([sys.executable, *command])
            Path(f"{name}.json.xz").write_bytes(
                lzma.compress(Path(out, "report.json").read_bytes())
            )


def make_interrupted_journal():
    votes_left = iter(range(150))

    def vote_until_stopped(*question):
        if next(votes_left, None) is None:
            raise KeyboardInterrupt
        return vote(*question)

    with suppress(KeyboardInterrupt):
        crowd = FunctionCrowd(vote_until_stopped, 0.35, vote_until_stopped, 0.35)
        learn(crowd, label_price=50, journal="interrupted.jsonl")


def make_folder():
    """Round 1 names its workers, round 2 does not, and half of round 3 is still out."""
    for number in (1, 2, 3, None):
        with suppress(AwaitingAnswers):
            shown = [f"Message {row}" for row in range(len(X))]
            learn(FileCrowd("folder", 0.35, show=shown, labels=("ham", "spam")))
        if number is None:
            return
        with open("folder/questions.csv", encoding="utf-8-sig") as file:
            questions = list(csv.DictReader(file))
        rows = [["worker", "item", "label"]]
        for question in questions[: len(questions) // 2] if number == 3 else questions:
            for worker in range(int(question["votes_wanted"])):
                said = "spam" if vote(int(question["item"])) else "ham"
                rows.append([f"w{number}-{worker}", question["item"], said])
        with open(f"folder/answers/round-{number}.csv", "w", newline="") as file:
            csv.writer(file).writerows(row[1:] if number == 2 else row for row in rows)


def make_model(name, model):
    Path(f"{name}.pickle").write_bytes(pickle.dumps(model))
    seen = {
        "guaranteed": model.guaranteed,
        "account": dataclasses.asdict(model.account_),
        "predict": model.predict(X),
        "decision_function": model.decision_function(X),
    }
    Path(f"{name}.json").write_text(json.dumps(seen, default=np.ndarray.tolist) + "\n")


def make_unguaranteed_model():
    """The crowd is split evenly on every fifth row, and all wrong on every seventh."""
    turns = dict.fromkeys(range(len(X)), True)

    def poor_vote(row):
        turns[row] = not turns[row]
        return turns[row] if row % 5 == 0 else bool(SCORES[row] > 0) != (row % 7 == 0)

    make_model("unguaranteed", learn(FunctionCrowd(poor_vote, 0.35)))


Path("pool.json").write_text(json.dumps({"X": X.tolist(), "scores": SCORES.tolist()}) + "\n")
make_reports()
make_model("guaranteed", learn(FunctionCrowd(vote, 0.35), journal="finished.jsonl"))
make_interrupted_journal()
make_folder()
make_unguaranteed_model()
