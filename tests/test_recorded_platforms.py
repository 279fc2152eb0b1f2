"""Each platform's export, among them the answers to the questions that crowdpac writes."""

import csv
import io
import json

import pytest

from crowdpac.crowds.live.download import read_rows
from crowdpac.crowds.recorded import Options, read
from crowdpac.crowds.recorded.reading import Rows
from recordings import tally


@pytest.fixture
def file(tmp_path):
    def written(text):
        (tmp_path / "export").write_text(text, "utf-8")
        return tmp_path / "export"

    return written


def table(rows, delimiter=","):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), delimiter=delimiter)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def prefixed(prefix, inputs):
    return {prefix + name: value for name, value in inputs.items()}


def turk(answer_fields):
    return lambda rows: table(
        [
            {"HITId": task, "Title": "t", "WorkerId": worker}
            | prefixed("Input.", inputs)
            | answer_fields(answer)
            for task, inputs, worker, answer in rows
        ]
    )


def toloka(rows):
    return table(
        [
            prefixed("INPUT:", inputs)
            | {"OUTPUT:pick": answer, "GOLDEN:pick": "", "ASSIGNMENT:task_id": task}
            | {"ASSIGNMENT:worker_id": worker}
            for task, inputs, worker, answer in rows
        ],
        "\t",
    )


def crowdflower(rows):
    return table(
        [
            {"_unit_id": task, "_golden": "false", "_id": k, "_worker_id": worker, "pick": answer}
            | inputs
            for k, (task, inputs, worker, answer) in enumerate(rows)
        ]
    )


def studio_flat(rows):
    return [
        {"annotation_id": k, "annotator": worker, "id": task, "lead_time": k / 3}
        | inputs
        | {"pick": [{"selected": answer}] if answer in ("left", "right") else answer}
        for k, (task, inputs, worker, answer) in enumerate(rows)
    ]


def studio_csv(rows):
    flat = studio_flat(rows)
    return table(
        [row | {"pick": json.dumps(row["pick"]).strip('"')} for row in flat],
    )


def annotation(worker, answer, **more):
    value = {"selected": answer} if answer in ("left", "right") else {"choices": [answer]}
    results = [{"from_name": "pick", "value": value}] if answer else []
    return {"completed_by": worker, "result": results, "was_cancelled": False} | more


def studio_json(rows):
    tasks = {task: {"id": task, "data": inputs, "annotations": []} for task, inputs, *_ in rows}
    for task, _, worker, answer in rows:
        tasks[task]["annotations"].append(annotation(worker, answer))
    return json.dumps(list(tasks.values()), indent=1)


def ticks(answer):
    return {word: answer == word for word in ("yes", "no", "left", "right")}


EXPORTS = {
    "Mechanical Turk": turk(lambda answer: {"Answer.pick.label": answer, "Answer.comments": "hi"}),
    "with radio buttons": turk(lambda answer: prefixed("Answer.pick.", ticks(answer))),
    "with single buttons": turk(lambda a: {f"Answer.{k}.on": v for k, v in ticks(a).items()}),
    "with JSON": turk(lambda a: {"Answer.taskAnswers": json.dumps([{"pick": {"label": a}}])}),
    "with buttons in JSON": turk(lambda a: {"Answer.taskAnswers": json.dumps([{"p": ticks(a)}])}),
    "Toloka": toloka,
    "CrowdFlower": crowdflower,
    "Label Studio CSV": studio_csv,
    "Label Studio JSON-MIN": lambda rows: json.dumps(studio_flat(rows)),
    "Label Studio JSON": studio_json,
}


def about(item, wanted):
    return {"item": item, "votes_wanted": wanted, "shown_label": "yes", "shown_x1": item % 2}


def between(left, right, wanted):
    shown = {"left_text": f'"row" {left}\n', "right_text": f'"row" {right}\n'}
    return {"left": left, "right": right, "votes_wanted": wanted} | shown


# The first question comes back in a second upload, where the worker u answers it again.
LABELS = [
    *[(1, about(7, 3), "u", "yes"), (1, about(7, 3), "v", "no"), (2, about(8, 3), "u", "no")],
    *[(3, about(7, 2), "w", "yes"), (3, about(7, 2), "u", "no")],
]
PAIRS = [
    *[(1, between(7, 8, 3), "u", "left"), (1, between(7, 8, 3), "v", "right")],
    *[(2, between(8, 7, 2), "w", "right"), (2, between(8, 7, 2), "u", "left")],
]


@pytest.mark.parametrize("name", EXPORTS)
@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (LABELS, {"7": (2, 1), "8": (0, 1)}),
        (LABELS[1:3], {"7": (0, 1), "8": (0, 1)}),
        (PAIRS, {"7 8": (2, 1)}),
        (PAIRS[:1], {"7 8": (1, 0)}),
    ],
)
def test_answers_to_our_questions_need_no_options(file, name, rows, expected):
    assert tally(file(EXPORTS[name](rows))) == expected


@pytest.mark.parametrize("name", EXPORTS)
@pytest.mark.parametrize("rows", [LABELS, PAIRS])
def test_an_export_may_have_no_answers_yet(file, name, rows):
    text = EXPORTS[name]([(*row[:3], "") for row in rows])
    assert set(Rows(file(text), None, Options()).reason) == {"empty"}


@pytest.mark.parametrize("name", EXPORTS)
@pytest.mark.parametrize("labels", [None, ("no", "yes")])
@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (LABELS[:1], [((7,), 1, "u")]),
        (LABELS[1:3], [((7,), -1, "v"), ((8,), -1, "u")]),
        (PAIRS[1:2], [((7, 8), -1, "v")]),
        (PAIRS[1:3], [((7, 8), -1, "v"), ((7, 8), 1, "w")]),
    ],
)
def test_a_tiny_export_reaches_the_inbox_with_its_signs(file, name, labels, rows, expected):
    path = file(EXPORTS[name](rows))
    found = read_rows(path, 9, {}, None, Options(positive=labels and labels[1]), [])
    assert [(row.question, row.sign, row.worker) for row in found] == expected


@pytest.mark.parametrize("name", EXPORTS)
def test_two_inputs_make_one_item(file, name):
    shown = [{"photo": photo, "claim": claim} for photo, claim in ("pi", "pj", "qi")]
    rows = [(k, inputs, w, a) for k, inputs in enumerate(shown) for w, a in ("u1", "v0")]
    text = EXPORTS[name]([(*row[:3], "yes" if row[3] == "1" else "no") for row in rows])
    is_marked = not name.endswith(("CrowdFlower", "CSV", "MIN"))  # Else a claim could be an answer.
    assert tally(file(text), "" if is_marked else "--column label=pick") == dict.fromkeys(
        "012", (1, 1)
    )


@pytest.mark.parametrize("name", EXPORTS)
def test_twin_inputs_are_compared_under_their_prompts(file, name):
    shown = [{"query": query, "url_left": "p", "url_right": "q"} for query in "ij"]
    rows = [(0, shown[0], "u", "left"), (0, shown[0], "v", "right"), (1, shown[1], "u", "left")]
    assert tally(file(EXPORTS[name](rows))) == {"p q": (2, 1)}


def test_crowdflower_keeps_the_truth_beside_its_field(file):
    header = "_unit_id,_golden,_worker_id,pet,ok,ok_gold\n"
    recording = read(file(header + "1,true,u,cat,yes,no\n1,true,v,cat,yes,no\n2,false,u,dog,no,\n"))
    assert (recording.columns["label"], recording.truth.tolist()) == ("ok", [-1, 0])


@pytest.mark.parametrize(
    "text",
    [
        "_unit_id,_golden,_trusted_judgments,answer\n1,false,3,yes\n",
        "INPUT:image\tOUTPUT:result\tCONFIDENCE:result\np\tyes\t90%\n",
    ],
)
def test_an_aggregated_report_is_refused(file, text):
    with pytest.raises(ValueError, match="aggregated report"):
        read(file(text))


def test_label_studio_has_truths_skips_and_predictions(file):
    annotations = [
        annotation({"id": 1}, "yes"),
        annotation({"id": 2}, "yes", was_cancelled=True),
        annotation({"id": 3}, "no", ground_truth=True),
    ]
    task = {"id": 1, "data": {"text": "p"}, "annotations": annotations}
    recording = read(file(json.dumps([task | {"predictions": [annotation(9, "no")]}])))
    assert (recording.ayes, recording.noes, recording.truth) == ([1], [0], [-1])
    assert recording.left_out["empty"] == 1


def test_mt_bench_games_are_a_tie_unless_they_agree(file):
    games = ["model_1 model_1", "model_2 model_2", "model_1 model_2", "tie model_1", "error tie"]
    shared = {"question_id": 81, "model_1": "p", "model_2": "q", "judge": ["m", "pair"]}
    lines = [
        json.dumps(shared | {"turn": k, "g1_winner": one, "g2_winner": two})
        for k, (one, two) in enumerate(map(str.split, [games[0], *games]))
    ]
    recording = read(file("\n".join(lines)))
    assert (recording.ayes, recording.noes, recording.x_first) == ([2], [1], None)
    assert (recording.left_out["ties"], recording.left_out["empty"]) == (2, 1)


def alpaca(*preferences):
    shared = {"generator_1": "p", "generator_2": "q", "annotator": "m"}
    return json.dumps(
        [shared | {"instruction": k, "preference": value} for k, value in enumerate(preferences)]
    )


def test_alpaca_eval_preferences_run_from_1_to_2(file):
    recording = read(file(alpaca(1, 1.0001, 2.0, 1.9, 2, 1.5, 0, None, float("nan"))))
    assert (recording.ayes, recording.noes, recording.x_first) == ([2], [3], None)
    assert (recording.left_out["ties"], recording.left_out["empty"]) == (2, 2)
    with pytest.raises(ValueError, match="either side"):
        read(file(alpaca(0, 1, 1)))
    assert read(file(alpaca(0, 1, 1)), options=Options(choices="0,1")).noes == [2]


def test_alpaca_eval_without_models_compares_the_outputs(file):
    shared = {"instruction": "i", "output_1": "p", "output_2": "q"}
    rows = [shared | {"annotator_index": k, "preference": v} for k, v in enumerate((1, 2, 2, -1))]
    assert tally(file(json.dumps(rows))) == {"p q": (1, 2)}


def test_a_cancelled_row_of_label_studio_is_no_vote(file):
    header = "annotation_id,annotator,id,lead_time,was_cancelled,mood\n"
    assert tally(file(header + "1,u,1,2,False,yes\n2,v,1,2,True,no\n")) == {"1": (1, 0)}


def test_one_task_of_label_studio_may_stand_alone(file):
    answers = [annotation(1, "yes"), annotation(2, "no", skipped=True)]
    task = {"id": 1, "data": {"text": "p"}, "annotations": answers, "predictions": answers}
    assert tally(file(json.dumps(task))) == {"p": (1, 0)}


def test_a_test_question_that_accepts_both_answers_has_no_truth(file):
    text = '_unit_id,_worker_id,ok,ok_gold\n1,u,yes,"yes\nno"\n2,u,no,no\n2,v,yes,no\n'
    assert read(file(text)).truth.tolist() == [0, -1]


@pytest.mark.parametrize(
    "text",
    [
        "HITId,WorkerId,AssignmentStatus,Answer.x\np,u,Rejected,no\np,u,Approved,yes\n",
        "HITId,WorkerId,Answer.x,Approve,Reject\np,u,no,,too fast\np,v,yes\n",
        "_unit_id,_worker_id,_tainted,x\np,u,TRUE,no\np,v,false,yes\n",
        "INPUT:a\tOUTPUT:x\tASSIGNMENT:status\np\tno\tREJECTED\np\tyes\tAPPROVED\n",
        "INPUT:a\tOUTPUT:x\tACCEPT:verdict\np\tno\t-\np\tyes\t+\n",
        "item,label,assignment_status\np,no,rejected\np,yes,approved\n",
    ],
)
def test_a_rejected_answer_is_no_vote_unless_it_is_kept(file, text):
    assert (tally(file(text)), read(file(text)).left_out["rejected"]) == ({"p": (1, 0)}, 1)
    assert tally(file(text), "--keep-rejected --keep-repeats") == {"p": (1, 1)}


def test_inputs_called_chosen_and_rejected_are_no_votes(file):
    text = "HITId,WorkerId,Input.chosen,Input.rejected,Answer.agree\n1,u,p,q,no\n"
    assert tally(file(text)) == {"1": (0, 1)}
