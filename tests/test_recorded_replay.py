"""The replaying crowd keeps the Crowd protocol, and the example blames the right queries."""

import re
import runpy
from pathlib import Path

import numpy as np
import pytest

from crowdpac import reference
from crowdpac.crowds.recorded import Options, ReplayCrowd, read

EXAMPLES = Path(__file__).parents[1] / "examples"
MANY = 10**10  # votes, so that a share is within 1e-4 of its mean by 20 standard deviations


@pytest.fixture
def recordings(tmp_path):
    (tmp_path / "labels.csv").write_text("item,label\na,0\nb,1\nb,1\nb,0\nc,1\nd,tie\n")
    (tmp_path / "pairs.csv").write_text("winner,loser\nb,a\nb,a\nb,a\na,b\nc,b\nc,a\n")
    return read(tmp_path / "labels.csv"), read(tmp_path / "pairs.csv")


@pytest.fixture
def crowd(recordings):
    return ReplayCrowd(*recordings, margin=0.1, rng=0)


def ids(crowd, names):
    return [crowd.items.index(name) for name in names]


def test_votes_follow_the_recorded_shares(crowd):
    xs = np.array(ids(crowd, "abc"))
    expected = np.array([[0.5, 0.25, 0], [0.75, 0.5, 0], [1, 1, 0.5]])
    one_by_one = np.array([[crowd.compare(x, y, MANY) for y in xs] for x in xs])
    assert one_by_one / MANY == pytest.approx(expected, abs=1e-4)
    assert crowd.compare(xs[:, None], list(xs), MANY) / MANY == pytest.approx(expected, abs=1e-4)
    assert crowd.label(xs, MANY) / MANY == pytest.approx([0, 2 / 3, 1], abs=1e-4)


def test_shapes_and_types(crowd):
    a, c = ids(crowd, "ac")
    for answer in (crowd.label(c), crowd.compare(np.int32(c), np.array(a))):
        assert (answer, type(answer)) == (1, int)
    assert crowd.label([]).shape == crowd.compare([], a).shape == (0,)
    assert crowd.label([[c]], np.int64(3)).tolist() == [[3]]
    assert crowd.compare([c], a).dtype == np.int64
    assert crowd.label(c, 0) == crowd.compare(c, a, 0) == 0


@pytest.mark.parametrize("votes", [-1, 1.5, True, None])
def test_votes_must_be_a_count(crowd, votes):
    with pytest.raises(ValueError, match="votes must be an integer"):
        crowd.compare(0, 0, votes)


@pytest.mark.parametrize("x", [-1, 4, [0, 4], 0.5, "a"])
def test_unknown_ids_are_refused(crowd, x):
    with pytest.raises(ValueError, match=r"not the id|must be integers"):
        crowd.compare(0, x)


def test_a_query_without_votes_is_named(crowd):
    a, d = ids(crowd, "ad")
    with pytest.raises(ValueError, match="no vote is recorded on the pair 'a', 'd'"):
        crowd.compare(a, [a, d])
    with pytest.raises(ValueError, match="no vote is recorded on the label of 'd'"):
        crowd.label(d)


def test_the_seed_fixes_ids_and_votes(recordings):
    def run(seed):
        crowd = ReplayCrowd(*recordings, margin=0.1, rng=seed)
        return crowd.items, crowd.label(ids(crowd, "b" * 50)).tolist()

    assert run(1) == run(1)
    assert run(1)[1] != run(2)[1]
    assert {run(seed)[0][0] for seed in range(60)} == set("abcd")


def test_two_names_need_the_positive(tmp_path):
    path = tmp_path / "labels.csv"
    path.write_text("item,label\na,cat\nb,dog\n")
    with pytest.raises(ValueError, match="positive"):
        ReplayCrowd(read(path), margin=0.1, rng=0)
    crowd = ReplayCrowd(read(path, options=Options(positive="cat")), margin=0.1, rng=0)
    assert crowd.label(ids(crowd, "ab")).tolist() == [1, 0]


def test_the_reference_runs_on_a_replay(crowd):
    rng = np.random.default_rng(0)
    order, signs = reference.compare_and_label(ids(crowd, "cab"), crowd, 1e-9, rng)
    assert (order.tolist(), signs.tolist()) == (ids(crowd, "abc"), [-1, 1, 1])


def test_the_example_blames_only_bad_queries_for_every_misplaced_pair(capsys):
    measure = runpy.run_path(str(EXAMPLES / "sort_recorded.py"))["measure"]
    data = EXAMPLES / "data"
    recording = read(data / "made_up_comparisons.csv", data / "made_up_scores.csv")
    blamed = set()
    for seed in range(30):
        measure(recording, 0.1, seed)
        text = capsys.readouterr().out
        rows = re.findall(r"(\w+ > \w+) +\d+ of 16 +(\d+)", text)
        assert f"\n{sum(int(count) for _, count in rows)} of 15 pairs" in text
        blamed |= {query for query, _ in rows}
    assert blamed == {"anvil > barrel", "crate > easel"}
