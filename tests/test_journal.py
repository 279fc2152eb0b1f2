"""No paid answer is lost or bought twice, and the budget is never passed."""

import errno
import json
import multiprocessing
import os
import pickle
import re
import sys
from collections import Counter
from dataclasses import dataclass, field
from enum import Enum
from functools import cache as cached
from functools import partial
from pathlib import Path
from string import Template
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.tree import DecisionTreeClassifier

from crowdpac.crowds.classifiers import described
from crowdpac.crowds.features import fingerprint, indexable
from crowdpac.crowds.identity import identity
from crowdpac.learning import (
    FunctionCrowd,
    JournalError,
    NoGuaranteeWarning,
    OutOfBudget,
    carry_over,
)
from pools import Workers, judge, learn, outcome, plane

X, SCORES = plane(60)
PRICES = pytest.mark.parametrize("price", [1, 50])  # one for each route
TESTS = Path(__file__).parent


@pytest.fixture
def journal(tmp_path):
    return tmp_path / "journal.jsonl"


def on_disk(journal):
    """The votes on each question in the whole entries of the file."""
    votes = Counter()
    for line in journal.read_bytes().splitlines():
        entry = json.loads(line) if line.count(b"{") == line.count(b"}") > 0 else {}
        if entry.get("type") == "answers":
            votes[tuple(entry["question"])] += entry.get("ayes", 0) + entry.get("noes", 0)
    return votes


@PRICES
def test_a_journal_cut_at_any_byte_resumes_to_the_same_result(journal, price, monkeypatch):
    first = Workers(SCORES)
    spent, *expected = outcome(learn(X, judge(first), label_price=price, journal=journal))
    whole = journal.read_bytes()
    line_ends = [place for place, byte in enumerate(whole) if byte == ord("\n")]
    cuts = [0, 1, 25, *(end + more for end in line_ends[:4] for more in (0, 1)), len(whole)]
    monkeypatch.setattr("os.fsync", lambda _: None)
    for cut in cuts + np.random.default_rng(0).integers(len(whole), size=6).tolist():
        journal.write_bytes(whole[:cut])
        crowd = Workers(SCORES, asked=on_disk(journal))
        paid, *found = outcome(learn(X, judge(crowd), label_price=price, journal=journal))
        assert found == expected
        assert 0 <= paid.price - spent.price <= price  # The call that was cut short is paid for.
        assert crowd.asked == first.asked == on_disk(journal)


KILLED = """
    import os, sys
    from collections import Counter
    from crowdpac.learning import FunctionCrowd
    from pools import Workers, learn, plane

    X, scores = plane(60)
    workers = Workers(scores)

    def judge(*question):
        if workers.asked.total() == 333:
            os.kill(os.getpid(), 9)
        return workers.vote(*question)

    learn(X, FunctionCrowd(judge, compare=judge), label_price=50, journal="journal.jsonl")
"""


def test_a_killed_run_loses_no_answer_of_a_function_and_frees_its_journal(user):
    user.write("job.py", KILLED)
    assert user.run(f"exec '{sys.executable}' job.py", PYTHONPATH=str(TESTS)).returncode == -9
    journal = user.folder / "journal.jsonl"
    assert on_disk(journal).total() == 333
    carry_over(journal)  # as this judge has other code
    crowd = Workers(SCORES, asked=on_disk(journal))
    resumed = learn(X, judge(crowd), label_price=50, journal=journal)
    assert outcome(resumed)[1:] == outcome(learn(X, judge(Workers(SCORES)), label_price=50))[1:]
    assert resumed.spent.labels + resumed.spent.comparisons == crowd.asked.total() + 1


def test_a_run_that_names_no_journal_keeps_its_answers_and_says_where():
    workers = Workers(SCORES)

    def label(row):
        if workers.asked.total() == 100 and not outages:
            outages.append(row)
            raise TimeoutError
        return workers.vote(row)

    outages = []
    with pytest.raises(TimeoutError) as error:
        learn(X, FunctionCrowd(label))
    path = Path(re.search("journal='(.*)'", error.value.__notes__[0])[1])
    assert on_disk(path).total() == 100
    model = learn(X, FunctionCrowd(label), journal=path)
    assert (model.spent.labels, model.account_.journal) == (workers.asked.total() + 1, str(path))


def test_a_batch_that_fails_counts_against_the_budget_and_the_next_is_smaller(journal):
    crowd, sizes = Workers(SCORES), []

    def label(xs, votes):
        sizes.append(len(xs) * votes)
        raise TimeoutError

    crowd.label = label
    for _ in range(2):
        with pytest.raises(TimeoutError):
            learn(X, crowd, journal=journal, budget=200)
    with pytest.raises(OutOfBudget) as stop:
        learn(X, crowd, journal=journal, budget=sum(sizes))
    assert sizes[1] <= sizes[0] / 4
    assert stop.value.model.spent.price == sum(sizes)


def test_each_answer_keeps_the_price_of_its_day(journal):
    crowd = Workers(SCORES)
    for price, budget, votes in ((0.1, 10, 100), (0.02, 11, 150)):
        with pytest.raises(OutOfBudget):
            learn(X, FunctionCrowd(crowd.vote), label_price=price, budget=budget, journal=journal)
        assert votes - 12 < crowd.asked.total() <= votes + 12
        carry_over(journal)


class Client:
    def __init__(self, model="small"):
        self.model, self.calls = model, 0

    def ask(self, row):
        self.calls += 1
        return SCORES[row] > 0


class Mock(Client):
    pass


def asking(client, prompt="Is it?"):
    return lambda row: prompt and client.ask(row)


@pytest.mark.parametrize(
    "other", [lambda row: True, asking(Mock()), asking(Client(), "Is it not?"), Client().ask]
)
def test_a_journal_knows_its_judge(journal, other):
    for is_resumed in (False, True):
        model = learn(X, FunctionCrowd(asking(Client()), 0.5), journal=journal)
        assert ("about the judge that gave them" in str(model.account_)) == is_resumed
    with pytest.raises(JournalError, match=r"crowd was <lambda> .*carry_over"):
        learn(X, FunctionCrowd(other, 0.5), journal=journal)
    assert identity(Client("small").ask) != identity(Client("large").ask)


def judges_with(prompt, state):
    """They hold the prompt in several ways, and each has a state that changes as it works."""
    settings, cache = {"prompt": prompt, "calls": state}, dict.fromkeys(range(state), "yes")
    messages, log = [{"role": "system", "content": prompt}], ["yes"] * 100 * state
    args = SimpleNamespace(prompt=prompt, session=f"number {state}")
    template, prompts = Template(prompt), (pd.Series if state else list)([prompt] * 30)

    frame = pd.DataFrame({"question": prompts, "reply": f"reply {state}"})

    @dataclass(slots=True)
    class Judge:
        text: str
        last: str = field(default=f"reply {state}", init=False)

        @property
        def question(self):
            return self.text

        def ask(self, row):
            self.last = self.question + self.last

    instance, topic = Judge(prompt), Enum("Topic", {"ONE": prompt}).ONE
    return [
        lambda row: cache.get(row) or settings["prompt"],
        lambda row: log.append([*messages, row]),
        lambda row: args.prompt,
        partial(lambda row, given: given.prompt, given=args),
        lambda row, *, given=prompt: given,
        lambda rows: [template.substitute() for _ in rows],
        lambda row: prompts[row],
        lambda row: frame.loc[row, "question"],
        partial(lambda row, path: path.read_text(), path=Path(prompt)),
        lambda row: instance.ask(row),
        cached(lambda row: topic),
    ]


def test_a_journal_knows_a_prompt_wherever_it_stands_and_ignores_a_state():
    runs = judges_with("Spam?", 0), judges_with("Spam?", 1), judges_with("Urgent?", 0)
    for first, later, other in zip(*runs, strict=True):
        assert identity(first, rows=30) == identity(later, rows=30) != identity(other, rows=30)


def test_a_journal_knows_a_judge_whose_logic_was_edited():
    judges = [
        lambda reply: reply == "yes",
        lambda reply: reply != "yes",
        lambda reply: not reply,
        lambda reply: reply > 0,
        lambda reply: reply > 1,
        lambda reply: {"yes": True, "no": False}[reply],
        lambda reply: {"yes": False, "no": True}[reply],
        lambda answer: answer,
    ]
    assert len(set(map(identity, judges))) == len(judges)
    assert identity(lambda reply: reply > 0) == identity(judges[3])


def test_a_journal_knows_a_dry_run_by_a_setting_the_environment_or_a_file(tmp_path, monkeypatch):
    args, config, prompt = SimpleNamespace(), {}, tmp_path / "prompt.txt"
    script = tmp_path / "script.py"
    (tmp_path / "own_settings.py").touch()
    monkeypatch.syspath_prepend(tmp_path)

    def importing(row):
        from own_settings import MODE

        return MODE

    judges = [
        lambda row: args.dry_run,
        lambda row: config["dry_run"],
        lambda row: os.environ.get("DRY_RUN"),
        lambda row: prompt.read_text(),
        lambda row: (tmp_path / "prompt.txt").read_text(),
        lambda row, name="prompt": Path(f"{tmp_path}/{name}.txt").read_text(),
        lambda row: list(open(prompt)),  # noqa: SIM115
        lambda row: pd.read_csv(prompt),
        lambda row: sys.argv[1],
        importing,
        lambda row: script.with_name("prompt.txt").read_text(),
    ]
    runs = []
    for is_dry in (True, True, False):
        args.dry_run = config["dry_run"] = is_dry
        monkeypatch.setenv("DRY_RUN", str(is_dry))
        monkeypatch.setattr(sys, "argv", ["script.py", str(is_dry)])
        monkeypatch.setattr("own_settings.MODE", str(is_dry), raising=False)
        prompt.write_text(str(is_dry))
        runs.append([identity(each) for each in judges])
    assert all(first == again != real for first, again, real in zip(*runs, strict=True))


@pytest.mark.parametrize("form", [np.float32, lambda X: X[:, ::-1], pd.DataFrame, np.exp])
def test_the_same_rows_in_another_form_keep_their_answers(journal, form):
    crowd = Workers(SCORES, 0.5)
    learn(X, crowd, epsilon=0.01, classifier=DecisionTreeClassifier(), journal=journal)
    with pytest.raises(JournalError, match="carry_over"):
        learn(form(X), crowd, epsilon=0.01, classifier=DecisionTreeClassifier(), journal=journal)
    carry_over(journal, same_rows=form is np.exp)
    learn(form(X), crowd, epsilon=0.01, classifier=DecisionTreeClassifier(), journal=journal)
    assert crowd.asked.total() == len(X)


def test_a_judge_is_known_again_with_and_without_the_texts_that_it_has_logged(journal):
    def logging_to(log):
        def label(row):
            log.append(f"row {row}")
            return SCORES[row] > 0

        return FunctionCrowd(label, 0.5)

    log = []
    for budget, each in ((3, log), (6, log), (9, []), (12, log)):
        with pytest.raises(OutOfBudget) as stop:
            learn(X, logging_to(each), budget=budget, journal=journal)
        assert stop.value.model.spent.labels == budget
    with pytest.raises(JournalError, match="crowd was"):
        learn(X, logging_to(["another prompt"]), journal=journal)


def test_paid_gold_that_is_edited_is_not_bought_again(journal):
    def expert(token):
        return lambda row: token and SCORES[row] > 0

    options = {"gold_price": 5, "journal": journal}
    first = learn(X, Workers(SCORES), gold=expert("Monday's"), **options)
    learn(X, Workers(SCORES), journal=journal)
    with pytest.raises(JournalError, match=r"gold <lambda> was .*rename it.*carry_over"):
        learn(X, Workers(SCORES), gold=expert("Tuesday's"), **options)
    carry_over(journal)
    assert learn(X, Workers(SCORES), gold=expert("Tuesday's"), **options).spent == first.spent


def test_a_judge_that_has_recovered_from_an_outage_is_asked_again(journal):
    with pytest.warns(NoGuaranteeWarning, match="(?s)no votes.*carry_over"):
        learn(X, FunctionCrowd(lambda row: None), journal=journal)
    carry_over(journal)
    assert learn(X, judge(Workers(SCORES)), journal=journal).guaranteed


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_does_not_keep_the_lock(journal):
    children = []

    def label(row):
        if not children:
            children.append(multiprocessing.get_context("fork").Pool(1))
        return SCORES[row] > 0

    try:
        for _ in range(2):
            assert learn(X, FunctionCrowd(label, 0.5), journal=journal).guaranteed
    finally:
        children[0].terminate()


def test_a_file_system_without_locks_still_keeps_two_runs_apart(journal, monkeypatch):
    def flock(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("fcntl.flock", flock)
    test_a_journal_in_use_is_refused(journal)
    assert learn(X, Workers(SCORES), journal=journal).guaranteed


def test_each_answer_is_synced_before_the_next_is_asked_for(journal, monkeypatch):
    workers, synced = Workers(SCORES, margin=0.5), []
    monkeypatch.setattr("os.fsync", lambda _: synced.append(on_disk(journal).total()))

    def label(row):
        assert synced[-1] == workers.asked.total()
        return workers.vote(row)

    assert learn(X, FunctionCrowd(label, 0.5), journal=journal).spent.labels == synced[-1] > 0


@PRICES
def test_the_budget_is_never_passed_and_a_larger_one_resumes(journal, price):
    full = learn(X, Workers(SCORES), label_price=price)
    crowd, accuracies = Workers(SCORES), []
    for share in (0, 0.02, 0.3, 0.3, 0.7, 0.999):
        budget = share * full.spent.price
        with pytest.raises(OutOfBudget, match="No guarantee is claimed: the budget") as stop:
            learn(X, crowd, label_price=price, journal=journal, budget=budget)
        model = pickle.loads(pickle.dumps(stop.value)).model
        paid = sum(votes * (price if len(q) == 1 else 1) for q, votes in crowd.asked.items())
        assert budget - 25 * price < paid == model.spent.price <= budget
        assert not model.guaranteed
        accuracies.append(model.score(X, np.sign(SCORES)))
    assert accuracies[0] < 0.9 < accuracies[-1]
    resumed = learn(X, crowd, label_price=price, journal=journal, budget=full.spent.price)
    assert outcome(resumed) == outcome(full)
    assert crowd.asked.total() == full.spent.labels + full.spent.comparisons


def test_a_budget_in_decimals_is_not_lost_to_rounding():
    assert learn(X[:3], Workers(SCORES, 0.5), label_price=0.1, budget=0.3).spent.labels == 3


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"X": X[:-1]}, "another X: it has 60 rows, and this one 59"),
        ({"X": X[::-1]}, "another X: a value"),
        ({"epsilon": 0.2}, "epsilon was 0.1, and is now 0.2"),
        ({"delta": 0.2}, "delta was"),
        ({"seed": 1}, "seed was 0"),
        ({"comparison_price": 2}, "comparison_price was"),
        ({"crowd": Workers(SCORES, 0.2)}, "alpha was 0.3, and is now 0.2; beta was"),
        ({"classifier": LogisticRegression()}, r"was LogisticRegression\(C=100\), and is now"),
    ],
)
def test_a_journal_of_another_run_is_refused_and_left_alone(journal, change, cause):
    learn(X, Workers(SCORES), journal=journal)
    journal.write_bytes(before := journal.read_bytes() + b'{"type":"ans')
    with pytest.raises(JournalError, match=cause):
        learn(**{"X": X, "crowd": Workers(SCORES), "journal": journal} | change)
    assert journal.read_bytes() == before


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda _: b"my,precious,data", "some other file"),
        (lambda text: text.replace(b'journal":1', b'journal":2'), "has format 2"),
        (lambda text: text.replace(b'"ayes":', b'"ayes":-', 1), "damaged on line .*negative"),
        (lambda text: text.replace(b'"question":[', b'"question":[99', 1), "damaged on line 4"),
        (lambda text: text.replace(b"answers", b"\xff\x00", 1), "damaged on line 4"),
        (lambda text: text.replace(b"\n", b"\r"), "damaged on line 1"),
        (lambda text: text.replace(b"\n", b" ").replace(b"} ", b"}\n", 2), "damaged on line 3"),
        (lambda text: re.sub(rb".*settings.*\n", b"", text), "settings before it is missing"),
    ],
)
def test_a_file_that_is_no_sound_journal_is_refused_and_left_alone(journal, edit, cause):
    learn(X, Workers(SCORES), journal=journal)
    journal.write_bytes(before := edit(journal.read_bytes()))
    with pytest.raises(JournalError, match=cause):
        learn(X, Workers(SCORES), journal=journal)
    assert journal.read_bytes() == before


def test_a_journal_in_use_is_refused(journal):
    def label(row):
        learn(X, Workers(SCORES), journal=journal)

    with pytest.raises(JournalError, match="in use"):
        learn(X, FunctionCrowd(label, 0.3), journal=journal)


def test_answers_can_be_carried_over_to_other_settings(journal):
    crowd = Workers(SCORES)
    learn(X, crowd, journal=journal)
    carry_over(journal)
    model = learn(X, crowd, epsilon=0.05, journal=journal)
    assert model.spent.labels == crowd.asked.total() < 1.5 * learn(X, Workers(SCORES)).spent.labels
    with pytest.raises(JournalError, match=r"epsilon was 0\.05"):
        learn(X, crowd, journal=journal)


def test_a_fingerprint_follows_the_values_and_not_their_types():
    def of(X):
        return fingerprint(indexable(X))

    table = [[1, 0], [0, 2]]
    assert (
        of(table)
        == of(np.float32(table))
        == of(np.asfortranarray(table))
        == of([[1, -0.0], [0, 2]])
    )
    assert of(sparse.coo_array(table)) == of(sparse.csc_matrix(np.float32(table)))
    assert of(pd.DataFrame(table)) == of(pd.DataFrame(table, index=[7, 3], dtype=float))
    others = [table, [[1, 0, 0, 2]], [[0, 2], [1, 0]], ["ab", "c"], ["a", "bc"]]
    others += [pd.DataFrame(table, columns=list(names)) for names in ("ab", "ba")]
    others += [sparse.csr_array(rows) for rows in (table, [[0, 1], [2, 0]])]
    assert len(set(map(of, others))) == len(others)


def test_a_classifier_is_described_without_addresses_or_defaults():
    pipeline = make_pipeline(FunctionTransformer(np.tanh), LogisticRegression(C=2))
    assert described(pipeline) == (
        "Pipeline(steps=[['functiontransformer', FunctionTransformer(func=tanh)], "
        "['logisticregression', LogisticRegression(C=2)]])"
    )
    assert described({"b": object(), "a": {2, 1}}) == "{['a', {1, 2}], ['b', <object object>]}"


def test_a_stored_journal_of_format_1_still_opens(journal):
    """Never rewrite this file. It stands for those that users have."""
    journal.write_bytes((TESTS / "journal_format_1.jsonl").read_bytes())
    frame = pd.DataFrame({"size": [-2, -1, 1.5, 2], "weight": [0, 1, 0, 1]})
    with pytest.raises(OutOfBudget) as stop:
        learn(frame, FunctionCrowd(pytest.fail, 0.4), journal=journal, budget=0)
    model = stop.value.model
    assert model.predict(frame).tolist() == [-1, -1, 1, 1]
    assert (model.spent.labels, model.spent.comparisons, model.spent.price) == (15, 3, 42)


def test_a_small_call_that_failed_does_not_make_all_later_calls_tiny(journal):
    X, scores = plane(300)
    workers, sizes = Workers(scores), []

    def label(xs, votes):
        sizes.append(len(xs))
        if len(xs) == 1 and sizes.count(1) == 1:
            raise TimeoutError
        return [sum(workers.vote(row) for _ in range(votes)) for row in xs]

    with pytest.raises(TimeoutError):
        learn(X, SimpleNamespace(label=label), epsilon=0.05, journal=journal)
    failed = len(sizes)
    assert learn(X, SimpleNamespace(label=label), epsilon=0.05, journal=journal).guaranteed
    assert max(sizes[failed:]) > 20
