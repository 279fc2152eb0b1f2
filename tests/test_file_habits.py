"""Whole jobs through files, under the habits by which people save their downloads.

The user follows each refusal's advice. In the end the journal must agree with the user's own bill.
"""

import itertools
import random
import re

import pandas as pd
import pytest
from sklearn.tree import DecisionTreeClassifier

from crowdpac.learning import AwaitingAnswers, FileCrowd, carry_over
from folders import votes, wanted
from pools import learn, plane

HABITS = ["new name", "one name", "renamed later", "old deleted", "downloaded twice", "growing"]
NAMED_HABITS = ["with the download before", "growing, old deleted"]  # Without names, these stop.
X, SCORES = plane(24)


class Requester:
    def __init__(self, folder, habit, workers, overlap, parts, accuracy, seed):
        self.crowd, self.habit, self.workers = FileCrowd(folder), habit, workers
        self.overlap, self.parts, self.accuracy = overlap, parts, accuracy
        self.coins, self.rows, self.downloads = random.Random(seed), [], 0
        self.before, self.last = [], []
        self.answered = {x: set() for x in range(len(X))}

    def run(self):
        """The model, or None while answers are awaited."""
        for _ in range(5):
            try:
                return learn(X, self.crowd, DecisionTreeClassifier(), 0.15)
            except AwaitingAnswers:
                return None
            except ValueError as error:
                self.follow(str(error))
        pytest.fail("The advice does not help.")

    def follow(self, advice):
        path = self.crowd.answers / re.search(r"answers/(.*?\.csv)", advice)[1]
        (fresh := self.crowd.answers / "fresh").mkdir(exist_ok=True)
        is_lost, names = "no file surely has" in advice, self.crowd.answers.glob("*.csv")
        if path.stem.endswith("(1)"):
            path.unlink()
        elif self.before and "may repeat" in advice:
            pd.read_csv(path)[len(self.before) :].to_csv(path, index=False)
            self.before = []
        elif "growing" in self.habit:
            if path.exists():
                path.rename(path.with_stem(f"version {self.downloads}"))
            for old in [path, *(n for n in names if n.stem != f"version {self.downloads}")]:
                old.write_text("")
        elif is_lost:
            carry_over(self.crowd.folder / "journal.jsonl")
        else:
            path.rename(fresh / f"{self.downloads}.csv")

    def answers(self):
        rows = []
        for x, count in wanted(self.crowd).items():
            for _ in range(self.overlap or count):
                free = sorted(set(range(self.workers or 0)) - self.answered[x])
                worker = self.coins.choice(free) if free else len(self.answered[x]) + 1000
                self.answered[x].add(worker)
                is_yes = (SCORES[x] > 0) == (self.coins.random() < self.accuracy)
                rows.append({"item": x, "label": "yes" if is_yes else "no", "worker": f"w{worker}"})
        return rows

    def save(self, rows):
        self.rows, self.downloads = self.rows + rows, self.downloads + 1
        folder, is_same = self.crowd.answers, self.habit in ("one name", "renamed later", "growing")
        path = folder / ("results.csv" if is_same else f"{self.downloads}.csv")
        for old in folder.glob("*.csv") if "old deleted" in self.habit else ():
            old.unlink()
        self.before, self.last = self.last * ("before" in self.habit), rows
        table = pd.DataFrame(self.rows if "growing" in self.habit else self.before + rows)
        table.iloc[:, : 2 if self.workers is None else 3].to_csv(path, index=False)
        model = self.run()
        if path.exists() and self.habit == "renamed later":
            path.rename(folder / f"round {self.downloads}.csv")
        elif path.exists() and self.habit == "downloaded twice":
            path.with_stem(f"{path.stem} (1)").write_bytes(path.read_bytes())
        else:
            return model
        return self.run()

    def finish(self):
        model = self.run()
        while model is None:
            assert self.downloads < 150
            rows = self.answers()
            for part in filter(None, (rows[k :: self.parts] for k in range(self.parts))):
                model = self.save(part)
        return model


@pytest.mark.parametrize(
    ("habit", "workers", "overlap", "parts", "accuracy"),
    [
        pytest.param(*case, marks=[pytest.mark.audit] * (number % 13 > 0))
        for number, case in enumerate(
            itertools.chain(
                itertools.product(HABITS, [None, 0, 30], [None, 3], [1, 2], [0.85, 0.97]),
                itertools.product(NAMED_HABITS, [0, 30], [None, 3], [1, 2], [0.85, 0.97]),
            )
        )
    ],
)
def test_the_journal_agrees_with_the_bill(tmp_path, habit, workers, overlap, parts, accuracy):
    user = Requester(tmp_path, habit, workers, overlap, parts, accuracy, seed=0)
    model = user.finish()
    assert sum(votes(user.crowd)) == len(user.rows) <= model.spent.labels
    # A few rows of the download before could as well be repeats, and then count as paid.
    assert model.spent.labels == len(user.rows) or "before" in habit
