"""`read_votes`: the votes of a file one by one, for a crowd that answers through files."""

import pytest

from crowdpac.crowds.recorded import Options
from crowdpac.crowds.recorded.reading import read_votes


@pytest.fixture
def listed(tmp_path):
    """Each vote as its items, its sign and its worker."""

    def run(text, **options):
        (tmp_path / "answers").write_text(text, "utf-8")
        votes = read_votes(tmp_path / "answers", Options(**options))
        rows = zip(votes.asked, votes.vote.tolist(), votes.workers, strict=True)
        return [(*(votes.items[x] for x in asked), vote, worker) for asked, vote, worker in rows]

    return run


def test_labels_keep_their_order_and_their_ties(listed):
    text = "item,worker,label\n7,u,no\n3,u,yes\n3,v,tie\n3,w,\n3,u,no\n3,NA,yes\n"
    assert listed(text) == [("7", -1, "u"), ("3", 1, "u"), ("3", 0, "v"), ("3", 1, "")]


def test_comparisons_keep_their_sides(listed):
    text = "left,right,choice\n9,2,left\n2,9,left\n9,2,right\n2,2,left\n2,9,tie\n"
    expected = [("9", "2", 1, ""), ("2", "9", 1, ""), ("9", "2", -1, ""), ("2", "9", 0, "")]
    assert listed(text) == expected


def test_a_part_of_an_export_may_lack_votes_or_one_label(listed):
    assert listed("item,label\n1,\n") == listed("left,right,choice\n1,2,\n") == []
    assert listed("item,label\n1,tie\n") == [("1", 0, "")]
    assert listed("item,label\n1,dog\n", positive="cat") == [("1", -1, "")]


def test_none_is_the_other_label_once_the_positive_is_named(listed):
    text = "item,label\n1,yes\n2,none\n"
    assert listed(text) == [("1", 1, "")]
    assert listed(text, positive="yes") == [("1", 1, ""), ("2", -1, "")]
