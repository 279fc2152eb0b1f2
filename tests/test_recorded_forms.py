"""Made-up files in the forms of real exports, each read rightly or refused."""

import json
from pathlib import Path

import pandas as pd
import pytest

from crowdpac.cli.main import main
from crowdpac.crowds.recorded import read
from recordings import tally

FORMS = Path(__file__).parent / "forms"
OWL, P = "owl wren", ("p0.jpg", "p1.jpg", "p2.jpg")
# For each file: the ayes and noes of its queries, and the rows that give no vote.
READINGS = {
    "arena.json": ({OWL: (3, 1)}, {"ties": 2}),
    "arena.jsonl": ({OWL: (3, 1)}, {"ties": 2}),
    "arena_many_prompts.csv": ({OWL: (8, 2)}, {"ties": 2}),
    "arena_one_hot.csv": ({OWL: (2, 1)}, {"ties": 1}),
    "arena_tie_words.csv": ({OWL: (2, 1)}, {"ties": 2}),
    "counts_column.csv": ({OWL: (90, 10)}, {}),
    "crowdflower_golden_flag.csv": ({"71": (12, 0), "72": (0, 12)}, {}),
    "crowdkit_sbs.csv": ({"a.jpg b.jpg": (2, 0), "b.jpg c.jpg": (0, 1)}, {}),
    "labelstudio_choice.csv": ({"1": (1, 2), "2": (1, 2)}, {}),
    "llmfao_form.csv": ({OWL: (6, 3)}, {"ties": 3}),
    "mturk_input_named_label.csv": ({"H0": (3, 2), "H1": (2, 3), "H2": (1, 4)}, {}),
    "mturk_pairs.csv": ({"x.jpg y.jpg": (2, 1), "y.jpg z.jpg": (2, 1), "x.jpg z.jpg": (1, 2)}, {}),
    "mturk_radio_columns.csv": (dict.fromkeys(P, (2, 1)), {}),
    "mturk_two_inputs.csv": (dict.fromkeys(("H0", "H1", "H2"), (2, 1)), {}),
    "mturk_rejected_answers.csv": ({"0": (1, 0), "1": (1, 0)}, {"rejected": 4}),
    "mturk_reviewed_offline.csv": ({"a.png": (1, 0), "b.png": (0, 1)}, {"rejected": 2}),
    "labelstudio_storage_annotation.json": ({"7": (1, 0)}, {}),
    "none_placeholder.csv": ({"t1": (2, 0), "t2": (2, 0)}, {"empty": 2}),
    "row_id_as_item.csv": ({"p1": (2, 1), "p2": (1, 2)}, {}),
    "snow_task_column.csv": ({"1": (1, 2), "2": (2, 1)}, {}),
    "toloka_labels.tsv": (dict.fromkeys(P, (1, 2)), {}),
    "tsv_bare_quotes.tsv": ({"k1_k2": (0, 1), "k1_k3": (1, 0)}, {}),
    "tsv_quotes_swallow_row.tsv": ({"p1": (1, 0), "p2": (0, 1), "p3": (0, 1), "p4": (1, 0)}, {}),
    "wide_raters.csv": ({"p1": (2, 1), "p2": (0, 3), "p3": (1, 1)}, {"empty": 1}),
    "wide_with_majority.csv": ({"p1": (2, 1), "p2": (1, 2), "p3": (2, 1)}, {}),
}
TRUTHS = {
    "snow_task_column.csv": [-1, 1],
    "toloka_labels.tsv": [-1, 0, 0],
    "wide_with_majority.csv": [1, -1, 1],
}
REFUSALS = {"headerless.txt": "has no header", "preflib.soc": "is a PrefLib file"}


@pytest.mark.parametrize("name", READINGS)
def test_a_form_is_read_rightly(name):
    votes, left_out = READINGS[name]
    recording = read(FORMS / name)
    assert tally(FORMS / name) == votes
    assert {why: n for why, n in recording.left_out.items() if n} == left_out
    assert recording.truth.tolist() == TRUTHS.get(name, [0] * len(votes))


# For each file: the options that explain it, and then its numbers of items, queries and votes.
EXPLAINED = {
    "prodigy_binary.jsonl": ("--column label=answer --ignore label", (3, 3, 6)),
    "cj_chosen_not_chosen.csv": (
        "--column winner=candidate_chosen --column loser=candidate_not_chosen",
        (3, 3, 9),
    ),
    "cj_winner_id.csv": (
        "--column left=choice_id1 --column right=choice_id2 --column choice=winner_id",
        (3, 3, 9),
    ),
    "is_a_selected.csv": (
        "--column left=condition_A --column right=condition_B --column choice=is_A_selected "
        "--choices 1,0 --column worker=observer --prompt scene",
        (3, 3, 12),
    ),
    "gold_flag.csv": ("--ignore gold", None),
    "worker_called_who.csv": ("--column worker=who", None),
    "two_column_items.csv": (
        "--column left=method1 --column left=level1 --column right=method2 --column right=level2 "
        "--choices 1,2 --column worker=observer",
        (4, 4, 8),
    ),
    "pair_with_raters_zero_tie.json": ("--choices 1,2 --tie 0", (6, 3, 7)),
    "arena_hard_weighted.jsonl": ("--keep-repeats", (2, 1, 10)),
}
VERDICTS = {"gold_flag.csv": "needs truth", "worker_called_who.csv": "too few answers"}


@pytest.mark.parametrize("name", EXPLAINED)
def test_a_doubtful_form_is_refused_until_it_is_explained(capsys, name):
    words, sizes = EXPLAINED[name]
    assert main(["crowd", str(FORMS / name)]) == 2
    assert main(["crowd", str(FORMS / name), "--json", *words.split()]) == 0
    found = json.loads(capsys.readouterr().out)
    if sizes:
        assert (found["items"], found["queries"], found["votes"]) == sizes
    else:
        assert found["verdict"] == VERDICTS[name]


def slots(path):
    table = pd.read_csv(path)
    names = [{f"Input.pic{k}": "item", f"Answer.pic{k}.keep": "label"} for k in (1, 2, 3)]
    return pd.concat(table[["WorkerId", *each]].rename(columns=each) for each in names)


def keyed(path):
    table = pd.read_json(path, orient="index").rename_axis("item")
    lists = {"label": table.annotations.str.split(","), "worker": table.annotators.str.split(",")}
    return pd.DataFrame(lists).explode(["label", "worker"])


def sessions(path):
    table = pd.read_csv(path)
    names = [{f"systema{k}": "left", f"systemb{k}": "right", f"meaning{k}": "choice"} for k in "01"]
    frame = pd.concat(table[["participant", *each]].rename(columns=each) for each in names)
    return frame.assign(choice=frame.choice.map({True: "left", False: "right"}))


def survey(path):
    table = pd.read_csv(path, skiprows=[1, 2]).drop(columns=["StartDate", "Finished"])
    return table.melt("ResponseId", var_name="item", value_name="label").rename(
        columns={"ResponseId": "worker"}
    )


@pytest.mark.parametrize(
    ("name", "reshaped", "items", "votes"),
    [
        ("mturk_several_slots.csv", slots, 6, 12),
        ("keyed_by_item.json", keyed, 3, 9),
        ("row_per_session.csv", sessions, 3, 6),
        ("qualtrics_multiline_header.csv", survey, 30, 60),
    ],
)
def test_another_shape_is_read_as_a_frame(name, reshaped, items, votes):
    with pytest.raises(ValueError, match="data frame with one answer a row"):
        read(FORMS / name)
    recording = read(reshaped(FORMS / name))
    assert (len(recording.items), (recording.ayes + recording.noes).sum()) == (items, votes)


@pytest.mark.parametrize("name", REFUSALS)
def test_another_form_is_named_without_advice_on_columns(name):
    with pytest.raises(ValueError, match=REFUSALS[name]) as error:
        read(FORMS / name)
    assert "--" not in str(error.value).replace(str(FORMS), "")


@pytest.mark.parametrize(
    ("words", "key", "expected"),
    [
        (["crowdflower_golden_flag.csv"], "verdict", "needs truth"),
        (["mturk_input_named_label.csv"], "agreement", pytest.approx(2 / 3)),
        (["wide_with_majority.csv"], "pooled_margin", pytest.approx(1 / 6)),
        (
            ["crowdkit_sbs.csv", "--truth=crowdkit_sbs_gt.csv"],
            "pooled_margin",
            pytest.approx(1 / 6),
        ),
    ],
)
def test_the_command_reports_the_right_figures(capsys, monkeypatch, words, key, expected):
    monkeypatch.chdir(FORMS)
    assert main(["crowd", *words, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)[key] == expected
