"""Files as people have them: each gives the clean file's counts, or an error with its cause."""

import re

import pytest

from crowdpac.crowds.recorded import Options, read
from crowdpac.crowds.recorded.records import LIMITS

CLEAN = "item,worker,label,truth\ncafé,u,1,1\ncafé,v,0,1\ncafé,w,1,1\nmole,u,0,0\n"
COUNTS = {"café": (2, 1, 1), "mole": (0, 1, -1)}  # ayes, noes, truth
PAIRS = "worker,winner,loser\nu,p,q\nv,q,p\nw,p,q\nu,r,q\n"
PAIR_COUNTS = {"p q": (2, 1, 0), "q r": (0, 1, 0)}
SIDES = "worker,left,right,choice\nu,p,q,{0}\nv,p,q,{1}\nw,q,p,{1}\nu,q,r,{1}\n"
TURK = (
    '"HITId","WorkerId","AssignmentStatus","Input.image_url","Answer.category.label",'
    '"Input.truth","Approve","Reject"\n'
    '"H1","u","Approved","café","1","1"\n"H1","v","Submitted","café","0","1"\n'
    '"H3","w","Approved","café","1","1"\n"H2","u","Approved","mole","0","0"\n'
)


@pytest.fixture
def load(tmp_path):
    def written(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return lambda answers, truth=None, **options: read(
        written("answers.csv", answers), truth and written("truth.csv", truth), Options(**options)
    )


def counts(recording):
    columns = zip(recording.ayes, recording.noes, recording.truth, strict=True)
    return {" ".join(recording.names(q)): tuple(map(int, row)) for q, row in enumerate(columns)}


def spelt(plus, minus):
    return re.sub("[01]", lambda digit: plus if digit[0] == "1" else minus, CLEAN)


def noted(recording, text):
    return any(text in note for note in recording.notes)


SAME_LABELS = {
    **{f"delimiter {mark!r}": CLEAN.replace(",", mark) for mark in (";", "\t", "|", " , ")},
    **{f"newline {mark!r}": CLEAN.replace("\n", mark) for mark in ("\r\n", "\r", "\n\n", ",\n")},
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252")
    },
    **{
        f"labels {pair}": spelt(*pair.split())
        for pair in ("+1 -1", "Yes NO", "TRUE False", "1.0 0.0", "+ -", "1.00e+00 0.00e+00")
    },
    "merged spellings": CLEAN.replace("u,1", "u,yes").replace("u,0", "u,no"),
    "header case": CLEAN.replace("item,worker,label", "ITEM,Worker ID,Label"),
    "title": "Results, week 3; final\n\nsep=,\n" + CLEAN,
    "blank rows and comments": CLEAN + ",,,\n  \n# the end\n\x1a",
    "decomposed accent": CLEAN.replace("é", "e\u0301", 1),
    "crowd-kit": CLEAN.replace("item", "task").replace("truth", "true_label"),
    "Mechanical Turk": TURK,
    "merged with itself": (CLEAN + "\ufeff" + CLEAN).encode("utf-8-sig"),
}


@pytest.mark.parametrize("name", SAME_LABELS)
def test_forms_of_one_file_of_labels(load, name):
    recording = load(SAME_LABELS[name])
    assert (counts(recording), recording.signed) == (COUNTS, True)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (PAIRS, {}),
        (SIDES.format("left", "RIGHT"), {}),
        (SIDES.format("A", "B"), {}),
        (SIDES.format("1", "2"), {"choices": "1,2"}),
        (SIDES.format("1.0", "0.0"), {"choices": "1,0"}),
        (
            SIDES.replace("left,right,choice", "model_a,model_b,winner").format(
                "model_a", "model_b"
            ),
            {},
        ),
        ("performer,left,right,label\nu,p,q,p\nv,p,q,q\nw,q,p,p\nu,q,r,r\n", {}),
        (PAIRS.replace("winner,loser", "up,down"), {"columns": {"winner": "UP", "loser": "down"}}),
    ],
)
def test_forms_of_one_file_of_comparisons(load, text, options):
    assert counts(load(text, **options)) == PAIR_COUNTS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("item,label\n", "no rows below its header on line 1"),
        (
            "item,worker,stars\na,u,1\n",
            "(?s)no column for label.*'stars': '1'.*--column ROLE=HEADER",
        ),
        ("worker;winner\nu;a\n", "or for loser"),
        ("item,label,answer\na,1,0\n", "could be the label:\n  'label': '1'\n  'answer': '0'"),
        (CLEAN.replace("0,1\n", "0,1"), "line 3: .* over 4 fields.*fused"),
        ("Title\n\n" + PAIRS.replace("q,p\n", "q,p"), "line 5: .* over 3 fields.*fused"),
        (CLEAN + "mole,v\n", "line 6: .* cut short of 4 fields"),
        (CLEAN + '"mole,v,1,0\nmole,w,1,0\n', "line 6: a quotation mark"),
        (PAIRS + "worker,loser,winner\nx,p,q\n", "line 6: .* a header in another order"),
        (CLEAN + "mole,v,maybe,0\n", "line 6: 'maybe' .* third label"),
        (CLEAN + "mole,v,-,0\n", "line 6: '-' .* third label"),
        (spelt("1", "-1") + "mole,v,0,-1\n", "line 6: '0' .* third label"),
        ("item,label\na,yes\nb,1\n", "--positive"),
        (CLEAN + "mole,v,1,1\n", "line 6: '1' .* contradicts"),
        (CLEAN + ",v,1,1\n", "line 6: .* names no item"),
        ("item,label\na,\n", r"no vote \(empty: 1\)"),
        (CLEAN.encode() + "café,x,1,1\n".encode("cp1252"), "UTF-8 only in part"),
        (b"PK\x03\x04", "workbook"),
        (SIDES.format("0", "1"), "line 2: '0' .* either side.*--choices LEFT,RIGHT"),
        ("left,right,choice\n1,2,1\n2,1,1\n", "either side"),
        ("left,right,choice\na,b,a\nb,a,a\n", "line 3: 'a' .* a side or an item's name"),
        (SIDES.format("p", "right"), "line 2: 'p' .* neither item"),
        ("winner,loser,truth\np,q,p\nq,p,q\n", "line 3: 'q' .* contradicts"),
        ("winner,loser,truth\np,q,p\nq,r,q\nr,p,r\n", "contradicts itself.*'p', 'q', 'r'"),
    ],
)
def test_bad_answers_name_their_cause(load, text, message):
    with pytest.raises(ValueError, match=message):
        load(text)


@pytest.mark.parametrize(
    ("text", "expected", "reason"),
    [
        (CLEAN + "mole,v,Tie,0\n", COUNTS, "ties"),
        (CLEAN + "mole,v,,0\n", COUNTS, "empty"),
        (CLEAN + "mole,v,NaN,0\n", COUNTS, "empty"),
        (CLEAN + "mole,u,0,0\n", COUNTS, "repeated"),
        (CLEAN + "mole,U,1,0\n", COUNTS, "changed"),
        (TURK + "H2,v,Rejected,mole,junk,0\n", COUNTS, "rejected"),
        (PAIRS + "x,tie,tie\n", PAIR_COUNTS, "ties"),
        (PAIRS + "x,TIE,q\n", PAIR_COUNTS, "ties"),
        (PAIRS + "x,,q\n", PAIR_COUNTS, "empty"),
        (PAIRS + "x,NA,NA\n", PAIR_COUNTS, "empty"),
        (PAIRS + "x,p,p\n", PAIR_COUNTS, "self_comparisons"),
        (PAIRS + "u,q,p\n", PAIR_COUNTS, "changed"),
        (PAIRS.replace("\n", ",0\n").replace("r,0", "r,tie") + "x,p,q,1\n", PAIR_COUNTS, "ties"),
        (SIDES.format("left", "right") + "x,p,q,draw\n", PAIR_COUNTS, "ties"),
        (SIDES.format("left", "right") + "x,p,q,\n", PAIR_COUNTS, "empty"),
        (SIDES.format("left", "right") + "u,q,p,right\n", PAIR_COUNTS, "repeated"),
    ],
)
def test_a_row_without_a_vote_is_counted_and_flagged(load, text, expected, reason):
    recording = load(text)
    assert counts(recording) == expected
    assert set(recording.items) == set(" ".join(expected).split())
    assert {why: n for why, n in recording.left_out.items() if n} == {reason: 1}
    assert noted(recording, "line 6: ")


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("item,label,text\na,1,red\n", "columns not read: 'text'"),
        ("item,label\na,1\n", "each row, even a majority, is one vote"),
        (PAIRS + "x,NA,q\n", "line 6: this is read as an item"),
    ],
)
def test_what_might_be_misread_is_noted(load, text, note):
    assert noted(load(text), note)


@pytest.mark.parametrize(
    ("name", "what"),
    [
        *((name, "spelt in two ways") for name in ("7", "Bat.", "\uff42at")),
        ("1.23457E+15", "a rounded id"),
        ("# a remark", "a comment"),
        ("Subtotal", "a total"),
    ],
)
def test_a_doubtful_item_stands_only_if_its_column_is_named(load, name, what):
    text = f"item,label\n007,1\n{name},1\nbat,1\n"
    with pytest.raises(ValueError, match=f"may be {what}. If not, add --column item=HEADER"):
        load(text)
    assert set(load(text, columns={"item": "item"}).items) == {"007", "bat", name}


def test_a_line_break_in_a_quoted_cell_is_text(load):
    assert load('winner,loser\n"p,q\r\nr,s",t\n').items == ("p,q\nr,s", "t")
    with pytest.raises(ValueError, match=r"line 5: .* cut short"):
        load('winner,loser\n"p\n\nq",t\nu\n')


def test_options_settle_what_the_file_cannot(load):
    assert counts(load(CLEAN + "mole,u,1,0\n", keep_repeats=True))["mole"] == (1, 1, -1)
    assert counts(load(CLEAN + "mole,v,2,0\nmole,w,x,0\n", tie=["2"], empty=["X"])) == COUNTS
    assert load("winner,loser\ntie,hat\n", tie=["="]).items == ("hat", "tie")
    assert load("item,label\nёж,1\n".encode("cp1251"), encoding="cp1251").items == ("ёж",)
    text = "left,right,choice\n1,2,1\n2,1,1\n"
    assert counts(load(text, choices="names")) == {"1 2": (2, 0, 0)}
    assert counts(load(text, choices="1,2")) == {"1 2": (1, 1, 0)}


@pytest.mark.parametrize("names", [("dog", "cat"), ("2", "1"), ("same", "none"), ("m", "f")])
def test_two_names_need_no_positive_to_be_right_or_wrong(load, names):
    assert (counts(load(spelt(*names))), load(spelt(*names)).signed) == (COUNTS, False)
    flipped = load(spelt(*names), positive=names[1])
    assert (counts(flipped)["café"], flipped.signed) == ((1, 2, -1), True)


def test_names_against_signs_need_the_positive(load):
    answers, truth = "item,label\na,cat\na,cat\na,dog\nb,dog\n", "task;label\na;1\nb;0\n"
    with pytest.raises(ValueError, match="'cat', 'dog' and the truth is '0', '1'"):
        load(answers, truth)
    with pytest.raises(ValueError, match="has no sign"):
        load(answers, truth, positive="cow")
    with pytest.raises(ValueError, match="one way"):
        load("item,label\na,1\nb,-1\n", truth, positive="-1")
    assert counts(load(answers, truth, positive="Cat")) == {"a": (2, 1, 1), "b": (0, 1, -1)}


@pytest.mark.parametrize(
    ("truth", "order", "expected"),
    [
        ("item,score\np,10\nq,9\nr,11\n", None, [1, -1]),
        ("item,rank\np,2\nq,3\nr,1\n", "lower-wins", [1, -1]),
        ("item;score\np;1,5\nq;1,25\nr;1.000,5\n", None, [1, -1]),
        ('item,score\np,"1,200.5"\nq,900\nr,1e4\n', None, [1, -1]),
        ("item,score\np,1.125\nq,2\nr,2\n", None, [-1, 0]),
        ("item,score\np,2\nq,1\nr,n/a\nunasked,3\n", None, [1, 0]),
    ],
)
def test_true_order(load, truth, order, expected):
    assert load(PAIRS, truth, truth_order=order).truth.tolist() == expected


@pytest.mark.parametrize(
    ("truth", "message"),
    [
        ("item,rank\n007,1\n8,2\n", "could run either way.* --truth-order"),
        ("item,score\n7,1\n8,2\n", "line 2: '7' .* spelt in another way"),
        ("item,score\nx,1\n", "no answered items"),
        ("item,score\n8,1\n007,2\n8,3\n", "line 4: '3' .* contradicts"),
        ("item,score\n8,1\n007,high\n", "line 3: 'high' .* not a number"),
        ("item;score\n8;1.200\n007;900\n", "line 2: '1.200' .* decimals or thousands"),
    ],
)
def test_bad_truth_names_its_cause(load, truth, message):
    with pytest.raises(ValueError, match=message):
        load("winner,loser\n007,8\n", truth)


@pytest.mark.parametrize(("limit", "value"), [("bytes", 20), ("lines", 4)])
def test_too_large_a_file_is_refused(load, monkeypatch, limit, value):
    monkeypatch.setitem(LIMITS, limit, value)
    with pytest.raises(ValueError, match="over the limit"):
        load(CLEAN)
