"""learn_from_crowd: its cost, its model, what it says when it claims nothing, and what it takes."""

import json
import pickle
import re
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.base import BaseEstimator, clone, is_classifier
from sklearn.calibration import CalibratedClassifierCV
from sklearn.cluster import KMeans
from sklearn.compose import make_column_transformer
from sklearn.datasets import load_breast_cancer
from sklearn.decomposition import PCA
from sklearn.ensemble import ExtraTreesClassifier, HistGradientBoostingClassifier
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.linear_model import LinearRegression, LogisticRegression, SGDClassifier
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler
from sklearn.svm import SVC
from sklearn.utils.estimator_checks import check_estimator

from crowdpac.algorithms import frugal
from crowdpac.cli.main import main
from crowdpac.crowds import features
from crowdpac.crowds.data import DataTask
from crowdpac.learning import CrowdClassifier, FunctionCrowd, NoGuaranteeWarning, OutOfBudget
from pools import Workers, judge, learn, outcome, plane, wrong

pytestmark = pytest.mark.filterwarnings("error::crowdpac.learning.NoGuaranteeWarning")
EXAMPLES = Path(__file__).parent.parent / "examples"


@pytest.mark.parametrize("seed", range(3))
def test_the_breast_cancer_job_is_cheap_at_both_prices(seed):
    X, y = (part[:400] for part in load_breast_cancer(return_X_y=True))
    classifier = make_pipeline(StandardScaler(), LogisticRegression())
    scores = np.where(y, 1, -1) * abs(clone(classifier).fit(X, y).decision_function(X))
    for price, most_labels, most_comparisons in ((1, 4500, 0), (100, 300, 20_000)):
        crowd = Workers(scores, seed=seed)
        crowd.alpha = crowd.beta = None
        model = learn(X, crowd, classifier, 0.05, label_price=price, seed=seed)
        labels = sum(votes for question, votes in crowd.asked.items() if len(question) == 1)
        comparisons = crowd.asked.total() - labels
        assert (model.spent.labels, model.spent.comparisons) == (labels, comparisons)
        assert model.spent.price == price * labels + comparisons
        assert labels <= most_labels
        assert comparisons <= most_comparisons
        assert wrong(model, X, scores) <= model.account_.most_wrong <= 20


@pytest.mark.parametrize("price", [1, 100])
def test_a_settled_question_is_not_asked_again(price):
    X, scores = plane()
    crowd = Workers(scores, margin=0.5)
    learn(X, crowd, label_price=price)
    assert set(crowd.asked.values()) == {1}
    assert len(set(map(frozenset, crowd.asked))) == len(crowd.asked)


@pytest.mark.parametrize(
    ("alpha", "beta", "prices", "route"),
    [
        (0.3, 0.3, (1, 1), "labels"),
        (0.3, 0.3, (20, 1), "comparisons"),
        (0.1, 0.4, (2, 1), "comparisons"),
        (0.4, 0.1, (5, 1), "labels"),
    ],
)
def test_the_route_that_is_taken_is_the_cheaper_one(capsys, alpha, beta, prices, route):
    setting = f"--alpha {alpha} --beta {beta} --label-price {prices[0]}"
    assert main(f"cost --pool 300 --epsilon 0.05 --json --trials 2 {setting}".split()) == 0
    rows = json.loads(capsys.readouterr().out)["routes"]
    assert [row["route"] for row in rows if row["chosen"]] == [route]
    assert min(rows, key=lambda row: row["price"])["route"] == route
    assert all(row["price"] <= row["price_for_all_rows"] for row in rows)
    X, scores = plane(300)
    crowd = Workers(scores, alpha)
    crowd.beta = beta
    with pytest.raises(OutOfBudget) as stop:
        learn(X, crowd, epsilon=0.05, label_price=prices[0], budget=0)
    assert stop.value.model.account_.route == route


@pytest.mark.parametrize("words", ["--pool 0", "--pool 9 --learners main", "--pool 99999999999"])
def test_cost_refuses_a_pool_that_it_cannot_price(capsys, words):
    assert main(["cost", *words.split()]) == 2
    assert "--pool" in capsys.readouterr().err


def test_cost_marks_the_route_in_its_table(capsys):
    assert main(["cost", "--pool", "50", "--epsilon", "0.2"]) == 0
    assert "\nlabels *" in capsys.readouterr().out


def test_a_crowd_that_does_not_compare_gives_labels_at_any_price():
    X, scores = plane()
    model = learn(X, FunctionCrowd(Workers(scores).vote, 0.3), label_price=1000)
    assert (model.account_.route, model.spent.comparisons) == ("labels", 0)


def test_a_judge_that_calls_equal_rows_not_above_each_other_is_learnt_from():
    X, scores = plane(300)
    model = learn(X, Workers(np.sign(scores), margin=0.5), epsilon=0.02, label_price=100)
    assert wrong(model, X, scores) <= 6


@pytest.mark.parametrize("lean", [0, 0.6])
def test_a_leaning_to_the_first_place_cancels(lean):
    X, scores = plane()
    workers, coins, firsts = Workers(scores, 0.45), np.random.default_rng(0), []

    def compare(x, y):
        firsts.append(x < y)
        return coins.random() < lean or workers.vote(x, y)

    model = learn(X, FunctionCrowd(workers.vote, compare=compare), label_price=1000)
    assert wrong(model, X, scores) <= model.account_.most_wrong <= 12
    assert abs(np.mean(firsts) - 1 / 2) < 0.05
    assert "That is the majority on whether a row is" in str(model.account_)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("shift", [0, 2.3])  # The second leaves about one row in seven positive.
def test_comparisons_that_run_the_wrong_way_earn_no_guarantee(shift, seed):
    X, scores = plane(seed=seed)
    crowd = FunctionCrowd(Workers(scores - shift).vote, compare=Workers(-scores).vote)
    with pytest.warns(NoGuaranteeWarning, match="comparisons contradict its labels"):
        learn(X, crowd, epsilon=0.05, label_price=100)


def test_only_gold_earns_a_claim_about_the_truth(tmp_path, monkeypatch):
    (X, scores), asked = plane(2000), []
    monkeypatch.setattr("os.fsync", lambda _: None)

    def gold(row):
        asked.append(row)
        return scores[row] > 0

    crowd = FunctionCrowd(Workers(scores).vote)
    options = {"epsilon": 0.05, "journal": tmp_path / "journal"}
    plain = learn(X, crowd, **options)
    assert "agrees with the crowd's majority" in str(plain.account_)
    assert "wrong" not in str(plain.account_)
    for _ in range(2):  # The second run finds gold's answers in the journal.
        model = learn(X, crowd, gold=gold, gold_price=5, **options)
        assert "is wrong on at most" in str(model.account_)
        assert model.spent.gold == len(asked) == len(set(asked)) <= 300
        assert model.spent.price == plain.spent.price + 5 * len(asked)
    assert learn(X, FunctionCrowd(gold), gold=gold).guaranteed
    with pytest.warns(NoGuaranteeWarning, match="gold contradicts the crowd"):
        learn(X, judge(Workers(scores + 1)), gold=gold)


@pytest.mark.parametrize(("is_table", "price"), [(False, 0), (True, 5)])
def test_free_gold_and_a_table_are_asked_again_as_they_may_be_corrected(tmp_path, is_table, price):
    X, scores = plane(200)
    crowd, sheet = judge(Workers(scores + 1)), scores > -1
    gold = sheet.__getitem__ if is_table else lambda row: sheet[row]
    options = {"gold": gold, "gold_price": price, "journal": tmp_path / "journal.jsonl"}
    first = learn(X, crowd, **options)
    assert learn(X, crowd, **options).spent == first.spent
    sheet[:] = scores > 0
    with pytest.warns(NoGuaranteeWarning, match="gold contradicts the crowd"):
        second = learn(X, crowd, **options)
    assert (first.guaranteed, second.spent.labels) == (True, first.spent.labels)


def test_gold_with_a_price_is_asked_again_only_under_another_name(tmp_path):
    X, scores = plane(200)
    crowd, options = judge(Workers(scores + 1)), {"gold_price": 5, "journal": tmp_path / "j.jsonl"}

    def draft(row):
        return scores[row] > -1

    def reviewed(row):
        return scores[row] > 0

    first = learn(X, crowd, gold=draft, **options)
    with pytest.warns(NoGuaranteeWarning, match="gold contradicts the crowd"):
        second = learn(X, crowd, gold=reviewed, **options)
    again = learn(X, crowd, gold=draft, **options)
    assert "rename its function" in str(again.account_)
    assert again.spent == second.spent != first.spent


def test_equal_rows_are_paid_for_once_and_weigh_as_many():
    X, scores = plane(40)
    rows = np.concatenate([np.tile(np.arange(40), 5), np.zeros(300, dtype=int)])
    crowd = Workers(scores[rows])
    model = learn(X[rows], crowd)
    assert sum(row >= 40 for (row,) in crowd.asked) < 40  # the spot check, on 460 copies
    assert crowd.asked.total() < 2 * learn(X, Workers(scores)).spent.labels
    assert wrong(model, X[rows], scores[rows]) <= model.account_.most_wrong <= 50
    assert (model.account_.labels == model.account_.labels[rows]).all()


def test_a_few_copies_that_the_crowd_tells_apart_seldom_get_a_false_guarantee():
    """7% of the rows are unlike their equals. At a rate of delta, 6 of 30 has a chance of 0.3%."""
    guaranteed = 0
    for seed in range(30):
        rng = np.random.default_rng(seed)
        X = rng.integers(6, size=(200, 2))
        scores = (X[:, 0] - 2.5) * np.where(rng.permutation(200) < 14, -1, 1)
        with warnings.catch_warnings(action="ignore"):
            model = learn(X, Workers(scores, seed=seed), epsilon=0.05, delta=0.05, seed=seed)
        guaranteed += model.guaranteed
    assert guaranteed < 6


def test_rows_that_are_equal_only_in_their_features_are_not_merged():
    X, scores = plane(200)
    with pytest.warns(NoGuaranteeWarning, match="does not fit"):
        assert learn(np.sign(X[:, :1]), Workers(scores)).account_.equal_rows == 0


def test_a_classifier_that_needs_more_rows_than_a_batch_is_not_given_up():
    X, scores = plane(2000)
    assert learn(X, Workers(scores), HistGradientBoostingClassifier(max_iter=20), 0.15).guaranteed


def test_a_classifier_may_take_only_the_classes_0_and_1():
    class LikeXGBoost(LogisticRegression):
        def fit(self, X, y):
            if set(y) != {0, 1}:
                raise ValueError("Invalid classes inferred from unique values of `y`.")
            return super().fit(X, y)

    X, scores = plane()
    model = learn(X, Workers(scores), LikeXGBoost(C=100))
    assert model.classes_.tolist() == [-1, 1]
    assert model.score(X, np.sign(scores)) >= 0.9


def test_the_model_is_a_scikit_learn_classifier():
    X, scores = plane()
    given = LogisticRegression(C=100)
    model = pickle.loads(pickle.dumps(learn(X, Workers(scores), given)))
    assert not hasattr(given, "coef_")
    assert is_classifier(model)
    assert (model.classes_.tolist(), model.n_features_in_, model.guaranteed) == ([-1, 1], 2, True)
    assert model.predict([[3, 3], [-3, -3]]).tolist() == [1, -1]
    assert model.predict_proba([[3, 3]]).argmax() == 1
    assert not clone(model).guaranteed
    assert not model.fit(X, X[:, 0] > 0).guaranteed
    assert not hasattr(CrowdClassifier(SVC()), "predict_proba")


@pytest.mark.filterwarnings("ignore")
def test_the_model_passes_the_checks_of_scikit_learn():
    check_estimator(CrowdClassifier(LogisticRegression()))


@pytest.mark.parametrize("rows", [1, 2, 50])
@pytest.mark.parametrize("sign", [-1, 1])
@pytest.mark.parametrize("price", [1, 100])
def test_a_pool_of_one_class(rows, sign, price):
    X, scores = plane(rows)
    model = learn(X, Workers(sign * abs(scores)), label_price=price)
    assert model.predict(X).tolist() == [sign] * rows
    assert (model.classes_.tolist(), model.n_features_in_) == ([-1, 1], 2)


def test_a_classifier_that_does_not_fit_is_given_up_early_and_named():
    X, _ = plane(3000)
    with pytest.warns(NoGuaranteeWarning, match="does not fit its labels"):
        model = learn(X, Workers(X[:, 0] * X[:, 1]))
    account = model.account_
    assert (model.guaranteed, account.ending) == (False, "misfit")
    assert 0 < len(account.misfits) < np.count_nonzero(account.labels) < 600
    assert account.within > 300
    assert (model.predict(X[account.misfits]) != account.labels[account.misfits]).all()


@pytest.mark.parametrize("answers", [(True, False), (None,)])
def test_a_near_tie_counts_against_epsilon_and_ends_nothing(answers):
    X, scores = plane(60)

    def crowd():
        workers = Workers(scores)

        def label(row):
            vote = workers.vote(row)
            return answers[workers.asked[row,] % len(answers)] if row % 30 == 7 else vote

        return FunctionCrowd(label)

    model = learn(X, crowd(), epsilon=0.2)
    assert model.account_.most_wrong >= len(model.account_.near_ties) > 0
    with pytest.warns(NoGuaranteeWarning, match="the crowd leaves too many.*\n.*within reach"):
        account = learn(X, crowd(), epsilon=0.01).account_
    assert {tie.rows for tie in account.near_ties} == {(7,), (37,)}
    assert (account.labels[7], account.most_wrong, account.within >= 2) == (0, None, True)


def test_rows_that_nobody_can_answer_do_not_make_the_other_races_longer():
    X, scores = plane(200)
    workers = Workers(scores, 0.35)
    crowd = FunctionCrowd(lambda row: workers.vote(row) if row % 60 else None)
    assert learn(X, crowd, epsilon=0.05).spent.labels < 3000


def test_workers_who_often_cannot_tell_are_no_evidence_against_the_margin():
    X, scores = plane()
    workers, coins = Workers(scores), np.random.default_rng(0)
    crowd = FunctionCrowd(lambda row: workers.vote(row) if coins.random() < 0.4 else None, 0.3)
    account = learn(X, crowd).account_
    assert (account.near_ties, account.ending) == ((), "reached")


def test_labels_reach_the_user_though_the_classifier_cannot_be_fitted_to_them():
    X, scores = plane(200)
    with pytest.raises(OutOfBudget, match=r"could not be fitted .*n_neighbors"):
        learn(X, Workers(scores), KNeighborsClassifier(15), budget=30)
    rare = scores - np.sort(scores)[-4]
    with pytest.warns(NoGuaranteeWarning, match="could not be fitted .*5-fold"):
        model = learn(X, Workers(rare), CalibratedClassifierCV(SVC(), cv=5), epsilon=0.01)
    assert ((model.account_.labels == 1) == (rare > 0)).all()


def forms():
    X, scores = plane()
    colour = np.where(scores > 0, "red", "blue")
    by_name = make_column_transformer((OneHotEncoder(), ["colour"]), (StandardScaler(), ["size"]))
    frame = pd.DataFrame({"size": X[:, 0], "colour": colour}, index=range(999, 879, -1))
    linear = LogisticRegression(C=100)
    return {
        "frame": (frame, make_pipeline(by_name, linear)),
        "texts": ([f"a {c} thing" for c in colour], make_pipeline(CountVectorizer(), linear)),
        "series": (frame["colour"], make_pipeline(CountVectorizer(), linear)),
        "coo": (sparse.coo_matrix(X), linear),
        "csc": (sparse.csc_array(X), linear),
        "lists": (X.tolist(), linear),
        "needs many rows": (X, make_pipeline(PCA(2), KNeighborsClassifier(15, weights="distance"))),
    }


@pytest.mark.parametrize("form", forms())
def test_both_take_what_scikit_learn_takes(form, tmp_path):
    (X, classifier), (_, scores) = forms()[form], plane()
    model = learn(X, Workers(scores), classifier, journal=tmp_path / "journal")
    assert wrong(model, X, scores) <= 12
    rng = np.random.default_rng(0)
    task = DataTask(X, classifier, rng, vc_dimension=3)
    h = frugal.learn(task, task.simulated_crowd(scores, 0.3, 0.3), 0.1, 0.1, rng)
    xs = task.sample(1000)
    assert np.mean((h(xs) == 1) != (scores[task.rows(xs)] > 0)) <= 0.1


def test_the_features_of_a_data_task_are_dense_numbers_or_an_error():
    rng, (X, _) = np.random.default_rng(0), plane()
    task = DataTask(sparse.csr_array(X), SVC(), rng)
    xs = task.sample(6).reshape(2, 3)
    assert (task.features(xs) == X[task.rows(xs)]).all()
    task = DataTask(*forms()["frame"], rng)
    with pytest.raises(ValueError, match="more than numbers"):
        task.features(task.sample(2))


class Recorder(BaseEstimator):
    """Notes the most rows that it is ever given. It has no tag to say what it is."""

    most = 0

    def fit(self, X, y):
        Recorder.most = max(Recorder.most, len(X))

    def predict(self, X):
        Recorder.most = max(Recorder.most, len(X))
        return np.sign(X[:, 0])


def test_a_data_task_builds_no_more_rows_than_x_has_for_a_large_sample(monkeypatch):
    monkeypatch.setattr(features, "BLOCK_CELLS", 600)
    monkeypatch.setattr(Recorder, "most", 0)
    X, _ = plane(1000)
    task = DataTask(X, Recorder(), np.random.default_rng(0))
    xs = task.sample(50_000)
    truth = np.sign(X[task.rows(xs), 0])
    h = task.fit(xs, truth, 0.1, 0.1)
    assert Recorder.most == 1000
    Recorder.most = 0
    assert (h(xs) == truth).all()
    assert Recorder.most == 300


@pytest.mark.parametrize(
    "bad", [LinearRegression(), make_pipeline(StandardScaler(), LinearRegression()), KMeans(2), SVC]
)
def test_what_is_no_classifier_is_refused(bad):
    X, scores = plane()
    with pytest.raises(ValueError, match=r"not a classifier|must have fit"):
        learn(X, Workers(scores), bad)
    with pytest.raises(ValueError, match=r"not a classifier|must have fit"):
        DataTask(X, bad, np.random.default_rng(0))


def test_a_classifier_that_cannot_work_fails_before_anything_is_bought():
    class Untagged(Recorder):
        def predict(self, X):
            return X[:, 0]

    class ZeroOrOne(Recorder):
        def predict(self, X):
            return 1 * (X[:, 0] > 0)

    X, scores = plane()
    crowd, holed = Workers(scores), X.copy()
    holed[-1] = np.nan
    for classifier in (Untagged(), ZeroOrOne()):
        with pytest.raises(ValueError, match="not a classifier"):
            learn(X, crowd, classifier)
    with pytest.raises(ValueError, match="precomputed"):
        learn(X @ X.T, crowd, KNeighborsClassifier(metric="precomputed"))
    with pytest.raises(ValueError, match="NaN"):
        learn(holed, crowd)
    assert not crowd.asked


def test_an_unseeded_estimator_is_seeded_and_a_seeded_one_is_left():
    X, scores = plane()
    runs = [learn(X, Workers(scores), SGDClassifier()) for _ in range(2)]
    assert outcome(runs[0]) == outcome(runs[1])
    assert learn(X, Workers(scores), SGDClassifier(random_state=5)).estimator_.random_state == 5

    def guesses():
        task = DataTask(X, make_pipeline(ExtraTreesClassifier(1)), np.random.default_rng(0))
        return task.fit(task.sample(20), [1, -1] * 10, 0.1, 0.1)(task.sample(200)).tolist()

    assert guesses() == guesses()


def test_splitters_and_the_candidates_of_a_search_are_seeded_too():
    X, scores = plane()
    candidate, splitter = ExtraTreesClassifier(3), KFold(2, shuffle=True)
    search = GridSearchCV(make_pipeline(SVC()), {"svc": [candidate]}, cv=splitter)
    copy = learn(X, Workers(scores, margin=0.5), search).estimator_
    assert None not in (copy.cv.random_state, copy.best_estimator_[0].random_state)
    assert candidate.random_state is splitter.random_state is None


@pytest.mark.parametrize(
    "options",
    [{"epsilon": 0}, {"delta": 1}, {"label_price": -1}, {"budget": np.nan}, {"seed": None}],
)
def test_a_bad_setting_is_named(options):
    X, scores = plane()
    with pytest.raises(ValueError, match=f"^{next(iter(options))} must"):
        learn(X, Workers(scores), **options)


@pytest.mark.parametrize("reply", [-1, 99, 0.5, "1"])
def test_a_reply_that_is_no_count_is_refused(reply):
    X, scores = plane()
    crowd = Workers(scores)
    crowd.label = lambda xs, votes: [reply] * len(xs)
    with pytest.raises(ValueError, match="must count the ayes"):
        learn(X, crowd)


@pytest.mark.parametrize(("bad", "are_kept"), [("error", True), (OSError(), True), (-1, False)])
def test_an_error_in_a_batch_spoils_only_its_own_count(bad, are_kept, tmp_path):
    X, scores = plane()
    crowd, counts, journal = Workers(scores), Workers(scores).label, tmp_path / "journal"
    crowd.label = lambda xs, votes: [bad, *counts(xs[1:], votes)]
    with pytest.raises(ValueError, match=r"must count the ayes.* on each of (\d+)") as error:
        learn(X, crowd, journal=journal)
    asked = int(re.search(r"each of (\d+)", str(error.value))[1])
    assert journal.read_text().count('"answers"') == (asked - 1) * are_kept


def test_a_budget_that_near_ties_use_up_names_them_and_the_bound_so_far():
    X, scores = plane(200)
    workers, coins = Workers(scores, 0.4), np.random.default_rng(0)
    crowd = FunctionCrowd(lambda row: workers.vote(row) if row % 12 else coins.random() < 0.5)
    with pytest.raises(OutOfBudget, match=r"(?s)all but at most.*near a tie") as stop:
        learn(X, crowd, epsilon=0.05, budget=6_500)
    model = stop.value.model
    assert not model.guaranteed
    assert np.sum(model.predict(X) != np.sign(scores)) <= model.account_.within < 100


@pytest.mark.parametrize("reply", [None, np.nan, pd.NA])
def test_a_batch_keeps_its_counts_beside_a_question_that_got_none(reply):
    X, scores = plane()
    crowd, counts = Workers(scores), Workers(scores).label
    crowd.label = lambda xs, votes: [counts([x], votes)[0] if x % 40 else reply for x in xs]
    model = learn(X, crowd, seed=np.int64(0))
    assert {tie.rows for tie in model.account_.near_ties} <= {(0,), (40,), (80,)}
    assert wrong(model, X, scores) <= model.account_.most_wrong > len(model.account_.near_ties) > 0


@pytest.mark.parametrize("kind", [bool, int])
def test_a_batch_crowd_that_returns_majorities_is_refused(kind):
    X, scores = plane()
    crowd = Workers(scores)
    crowd.label = lambda xs, votes: (2 * np.array(counts(xs, votes)) > votes).astype(kind)
    counts = Workers(scores).label
    with pytest.raises(ValueError, match="majorities in place of counts"):
        learn(X, crowd)


def test_the_frugal_sort_takes_a_function_and_says_when_it_certified_nothing():
    scores, rng = np.arange(12) - 4.5, np.random.default_rng(0)
    workers = Workers(scores)
    order, signs = frugal.compare_and_label(
        np.arange(12), FunctionCrowd(workers.vote, 0.3, workers.vote, 0.3), 0.01, rng
    )
    assert (order.tolist(), signs.tolist()) == (list(range(12)), np.sign(scores).tolist())
    for compare, cause in (
        (lambda x, y: rng.random() < 1 / 2, "No result could be certified"),
        (lambda x, y: x > y, "never disagreed with itself"),
    ):
        with pytest.warns(NoGuaranteeWarning, match=cause):
            frugal.sort(np.arange(12), FunctionCrowd(None, compare=compare, beta=0.3), 0.01, rng)


def test_a_function_is_neither_a_crowd_nor_free_to_answer_in_words():
    X, _ = plane()
    with pytest.raises(ValueError, match="FunctionCrowd"):
        learn(X, lambda row: True)
    with pytest.raises(ValueError, match="must return True, False or None, got 'no'"):
        learn(X, FunctionCrowd(lambda row: "no", 0.3))
    with pytest.raises(ValueError, match="must return True, False or None, got <NA>"):
        learn(X, FunctionCrowd(lambda row: pd.NA))
    with pytest.raises(ValueError, match="both 0 and -1"):
        learn(X, FunctionCrowd(lambda row: row % 3 - 1))


@pytest.mark.parametrize(
    ("example", "words"),
    [("learn_from_function", "the budget ran out"), ("learn_through_files", "message is spam")],
)
def test_the_examples(user, example, words):
    done = user.run(f"'{sys.executable}' '{EXAMPLES / example}.py'")
    assert words in done.stdout, done.stderr
    assert "The model agrees with the crowd's majority on all but" in done.stdout
