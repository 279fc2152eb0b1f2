"""A column gets a role only when that is certain. Otherwise options settle it."""

from functools import partial

import pytest

from crowdpac.crowds.recorded import Options, read
from recordings import tally, written


@pytest.fixture
def file(tmp_path):
    return partial(written, tmp_path)


CERTAIN = {
    "a row id": (
        "ID,tweet_id,rater,answer / 1,t,u,yes / 2,t,v,no / 3,s,u,no",
        {"s": (0, 1), "t": (1, 1)},
    ),
    "an input that names a person": (
        "HITId,Input.annotator,Input.text,Answer.ok / 1,u,p,yes / 1,u,p,no",
        {"1": (1, 1)},
    ),
    "a unanimous crowd with traits of its workers": (
        "item,worker,label,sex / p,u,yes,f / p,v,yes,m / q,u,no,f / q,v,no,m",
        {"p": (2, 0), "q": (0, 2)},
    ),
    "a count that describes the item": (
        "item,worker,label,word_count / p,u,yes,9 / p,v,no,9 / q,u,no,4",
        {"p": (1, 1), "q": (0, 1)},
    ),
    "raters with letters": (
        "doc,Coder A,Coder B,consensus / p,cat,dog,cat / q,dog,dog,dog",
        {"p": (1, 1), "q": (2, 0)},
    ),
    "raters who compare": (
        "left,right,judge_1,judge_2,winner / p,q,left,right,tie / r,q,left,left,left",
        {"p q": (1, 1), "q r": (0, 2)},
    ),
    "twin headers beside a row id": (
        "id,clip_a,clip_b,user,choice / 1,p,q,u,A is better / 2,p,q,v,B is better",
        {"p q": (1, 1)},
    ),
    "glued twin headers": ("clipa,clipb,winner / p,q,A / q,p,A", {"p q": (1, 1)}),
    "answers added to questions": (
        "item,votes_wanted,shown_x1,shown_x2,shown_count,label / 4,3,0,1,7,1 / 5,2,1,0,9,0",
        {"4": (1, 0), "5": (0, 1)},
    ),
    "choices added to questions": (
        "left,right,votes_wanted,left_id,right_id,left_n,right_n,label / "
        "1,2,3,a,b,5,6,left / 2,1,2,b,a,6,5,left",
        {"1 2": (1, 1)},
    ),
    "preferences": ("prompt,chosen,rejected / i,p,q / j,q,p / k,p,q", {"p q": (2, 1)}),
    "a time and a comment": (
        "item,worker,label,timestamp,comment / p,u,yes,12,hm / p,v,no,13,",
        {"p": (1, 1)},
    ),
}


@pytest.mark.parametrize("name", CERTAIN)
def test_what_is_certain_needs_no_options(file, name):
    rows, expected = CERTAIN[name]
    assert tally(file(rows)) == expected


# For each doubt, options that settle it, and the reading that they lead to.
DOUBTFUL = {
    "a row id, and an item with an unknown name": (
        "id,sku,user,label / 1,p,u,yes / 2,p,v,no",
        "--column item=sku",
        {"p": (1, 1)},
    ),
    "a row id, and no worker": (
        "id,sku,label / 1,p,yes / 2,p,no / 3,q,no",
        "--column item=sku",
        {"p": (1, 1), "q": (0, 1)},
    ),
    "a constant taken for the item": (
        "task,ref,worker,label / T,p,u,yes / T,q,u,no",
        "--column item=ref",
        {"p": (1, 0), "q": (0, 1)},
    ),
    "a second input": (
        "question,image,worker,label / i,p,u,yes / i,q,v,no / j,p,u,no",
        "--prompt image",
        {"i | p": (1, 0), "i | q": (0, 1), "j | p": (0, 1)},
    ),
    "a second input on a platform": (
        "HITId,WorkerId,Input.item,Input.the fruit,Answer.ok / 1,u,7,fig,yes / 2,v,7,nut,no",
        "--column 'item=Input.the fruit' --ignore Input.item",
        {"fig": (1, 0), "nut": (0, 1)},
    ),
    "a prompt with an unknown name": (
        "-scene,judge,winner,loser / i,u,p,q / j,u,p,q",
        "--prompt=-scene",
        {"p q": (2, 0)},
    ),
    "prompts that only an id tells apart": (
        "id,model_a,model_b,winner,judge / 1,p,q,p,u / 2,p,q,q,u / 3,p,q,q,u",
        "--prompt id",
        {"p q": (1, 2)},
    ),
    "a count with an unknown name": (
        "winner,loser,games / p,q,9 / q,p,2",
        "--column count=games",
        {"p q": (9, 2)},
    ),
    "a count beside a worker": (
        "worker,winner,loser,count / u,p,q,9 / v,q,p,2",
        "--keep-repeats",
        {"p q": (9, 2)},
    ),
    "a count of all the votes, perhaps": (
        "item,label,votes / p,yes,5 / q,no,3",
        "--column count=votes",
        {"p": (5, 0), "q": (0, 3)},
    ),
    "raters with names": (
        "item,ann,bo / p,yes,no / q,no,no",
        "--rater ann --rater bo",
        {"p": (1, 1), "q": (0, 2)},
    ),
    "raters with names, and their majority": (
        "item,ann,bo,cy,label / p,yes,no,no,no",
        "--rater ann --rater bo --rater cy",
        {"p": (1, 2)},
    ),
    "raters with their names beside their answers": (
        "item,worker1,answer1,worker2,answer2 / p,u,yes,v,no / q,v,no,u,no",
        "--rater answer1 --rater answer2 --ignore worker1 --ignore worker2",
        {"p": (1, 1), "q": (0, 2)},
    ),
    "raters who spell in another way": (
        "item,w1,w2,w3,answer / p,Y,N,Y,cat / q,N,N,Y,dog",
        "--rater w1 --rater w2 --rater w3 --ignore answer",
        {"p": (2, 1), "q": (1, 2)},
    ),
    "answers listed in a cell": (
        "item,label,all / p,yes,yes;no;yes",
        "--ignore all",
        {"p": (1, 0)},
    ),
    "an input called label, and a unanimous crowd": (
        "_unit_id,_worker_id,label,fits / 1,u,cat,no / 1,v,cat,no",
        "--column label=fits --ignore label",
        {"1": (0, 2)},
    ),
    "an answer that is named like a circumstance": (
        "HITId,WorkerId,Input.url,Answer.price_ok,Answer.age / 1,u,p,yes,30",
        "--column label=Answer.price_ok",
        {"p": (1, 0)},
    ),
    "a second label": (
        "item,label,label2 / p,yes,no / q,no,no",
        "--rater label --rater label2",
        {"p": (1, 1), "q": (0, 2)},
    ),
    "raters and an expert": (
        "item,rater1,rater2,expert / p,yes,no,no / q,no,no,no",
        "--rater rater1 --rater rater2 --rater expert",
        {"p": (1, 2), "q": (0, 3)},
    ),
    "two questions in a task": (
        "HITId,WorkerId,Input.url,Answer.red,Answer.round / 1,u,p,yes,no",
        "--column label=Answer.red",
        {"p": (1, 0)},
    ),
    "twin inputs and numbers": (
        "HITId,WorkerId,Input.s1,Input.s2,Answer.x / 1,u,p,q,1 / 1,v,p,q,2 / 1,w,p,q,2",
        "--column label=Answer.x",
        {"1": (2, 1)},
    ),
    "unknown words for the sides": (
        "left,right,choice / p,q,top / p,q,top / p,q,bottom",
        "--choices bottom,top",
        {"p q": (1, 2)},
    ),
    "unknown headers for a pair": (
        "good,bad / p,q / p,q / q,p",
        "--column winner=good --column loser=bad",
        {"p q": (2, 1)},
    ),
    "a placeholder": ("item,label / p,cat / p,None", "--empty None", {"p": (0, 1)}),
    "a well-named answer beside one like it": (
        "HITId,WorkerId,Input.url,Answer.answer,Answer.is_cat / 1,u,p,yes,no / 1,v,p,yes,yes",
        "--column label=Answer.answer",
        {"p": (2, 0)},
    ),
    "an answer that is named like a time": (
        "HITId,WorkerId,Input.url,Answer.consent,Answer.time_of_day / "
        "1,u,p,yes,day / 1,v,p,yes,night",
        "--column label=Answer.consent",
        {"p": (2, 0)},
    ),
    "an input called label, and one worker a task": (
        "_unit_id,_worker_id,label,mood / 1,u,pos,neg / 2,v,neg,neg",
        "--column label=label --ignore mood",
        {"1": (1, 0), "2": (0, 1)},
    ),
    "a label that was shown to the workers": (
        "item,worker,label,fits / p,u,cat,yes / p,v,cat,no / q,u,dog,no / q,v,dog,no",
        "--column label=fits --ignore label",
        {"p": (1, 1), "q": (0, 2)},
    ),
    "a summary beside a list of votes": (
        '{"item": "p", "label": "yes", "votes": ["yes", "no", "yes"]}',
        "--ignore votes",
        {"p": (1, 0)},
    ),
    "a summary beside a list with an unknown name": (
        '{"item": "p", "label": "yes", "seen": [{"said": "yes"}, {"said": "no"}]} / '
        '{"item": "q", "label": "no"}',
        "--ignore seen",
        {"p": (1, 0), "q": (0, 1)},
    ),
    "sides with unknown names": (
        "HITId,WorkerId,Input.old,Input.new,Answer.x / 1,u,p,q,left / 2,v,q,p,right",
        "--column label=Answer.x",
        {"1": (0, 1), "2": (1, 0)},
    ),
    "a choice of the worse": (
        "HITId,WorkerId,Input.left,Input.right,Answer.worse / 1,u,p,q,left",
        "--column choice=Answer.worse --choices right,left",
        {"p q": (0, 1)},
    ),
    "swapped sides": (
        "left,right,choice,swapped / p,q,left,no / p,q,right,yes",
        "--ignore swapped",
        {"p q": (1, 1)},
    ),
    "a skipped answer": (
        "item,label,skipped / p,0,true / p,1,false",
        "--ignore skipped",
        {"p": (1, 1)},
    ),
    "a draw in another column": (
        "winner,loser,result / p,q,draw / p,q,win",
        "--column tie=result",
        {"p q": (1, 0)},
    ),
    "a user who is the author": (
        "item,user,label / p,u,yes / p,u,no / q,v,no",
        "--ignore user",
        {"p": (1, 1), "q": (0, 1)},
    ),
    "a task id that numbers the rows": (
        "task_id,image,label / 1,p,yes / 2,p,no / 3,q,no / 4,q,no",
        "--column item=image --ignore task_id",
        {"p": (1, 1), "q": (0, 2)},
    ),
    "a box without a tick": ("item,label / p,on / p,", "--positive on", {"p": (1, 0)}),
    "several labels in one answer": (
        '{"item": "p", "label": ["yes", "no"]} / {"item": "p", "label": ["yes"]}',
        '--empty \'["yes", "no"]\'',
        {"p": (1, 0)},
    ),
    "a phrase for no answer": (
        "item,label / p,yes / p,cannot tell",
        "--empty 'cannot tell'",
        {"p": (1, 0)},
    ),
    "a third word": (
        "item,label / p,yes / p,no / p,can't say",
        '--empty "can\'t say"',
        {"p": (1, 1)},
    ),
    "an id that is the item": (
        "id,worker,label,batch / 1,u,yes,b / 2,u,no,b / 3,u,no,c / 4,u,no,c",
        "--column item=id --ignore batch",
        {"1": (1, 0), "2": (0, 1), "3": (0, 1), "4": (0, 1)},
    ),
    "true repeats with their times": (
        "id,item,worker,label,when / 1,p,u,yes,2020-01-02 / 2,p,u,no,2020-01-03 / 3,p,v,no,",
        "--ignore id --ignore when",
        {"p": (1, 1)},
    ),
    "true repeats in either order": (
        "worker,left,right,choice,left_text / u,p,q,p,P / u,q,p,p,Q / v,q,p,q,Q",
        "--ignore left_text",
        {"p q": (1, 1)},
    ),
    "numbers that are no counts": (
        "winner,loser,year,winner_score,subject / p,q,2001,3,1 / q,p,2002,2,2",
        "--ignore year --ignore winner_score --ignore subject",
        {"p q": (1, 1)},
    ),
    "a prediction beside single labels": (
        "item,label,pred / p,yes,no / q,no,no",
        "--ignore pred",
        {"p": (1, 0), "q": (0, 1)},
    ),
    "a unanimous crowd that says how sure it is": (
        "item,worker,label,sure / p,u,1,yes / p,v,1,no / q,u,0,no / q,v,0,yes",
        "--ignore sure",
        {"p": (2, 0), "q": (0, 2)},
    ),
    "prompts": (
        "Instruction,user,winner,loser / i,u,p,q / j,u,p,q / k,u,q,p / k,u,q,p",
        "--column worker=user",
        {"p q": (2, 1)},
    ),
    "a tally of labels": (
        "item,label,n / p,yes,7 / p,no,2 / q,no,0",
        "--column count=n",
        {"p": (7, 2)},
    ),
    "a prediction in a long table": (
        "item,label,model / p,1,0 / p,1,0 / p,0,0",
        "--ignore model",
        {"p": (2, 1)},
    ),
    "twin headers": (
        "prompt,reply_1,reply_2,user,preferred / i,p,q,u,Reply 2 / i,q,p,v,Reply 2",
        "--column left=reply_1 --column right=reply_2",
        {"p q": (1, 1)},
    ),
    "sides from 0": (
        "img0,img1,choice / p,q,img1 / p,q,Image 1 / p,q,img0",
        "--column left=img0 --column right=img1",
        {"p q": (1, 2)},
    ),
    "a label on a pair": (
        "item,text_a,text_b,worker,label / 1,p,q,u,yes / 1,p,q,v,no",
        "--column label=label",
        {"1": (1, 1)},
    ),
    "an id that is the worker": (
        "id,name,label / u,p,yes / u,q,no",
        "--column item=name --column worker=id",
        {"p": (1, 0), "q": (0, 1)},
    ),
    "one worker under an unknown name": (
        "item,model,label / p,m,yes / p,m,yes",
        "--column worker=model",
        {"p": (1, 0)},
    ),
    "a side question": (
        "_unit_id,_worker_id,ok,easy / 1,u,no,yes / 1,v,no,no",
        "--column label=ok --ignore easy",
        {"1": (0, 2)},
    ),
}


@pytest.mark.parametrize("name", DOUBTFUL)
def test_a_doubt_is_refused_until_options_settle_it(file, name):
    rows, words, expected = DOUBTFUL[name]
    with pytest.raises(ValueError, match=r" --\w+"):
        read(file(rows))
    assert tally(file(rows), words) == expected


@pytest.mark.parametrize(
    "rows",
    [
        '{"item": "p", "labels": [1, 0]} / {"item": "q", "labels": [0, 1]}',
        '[{"id": "p", "votes": [{"id": 1, "label": 1}, {"id": 2, "label": 0}]}]',
        "rater1,rater2 / yes,no / no,no",
    ],
)
def test_other_shapes_are_refused(file, rows):
    with pytest.raises(ValueError, match="data frame"):
        read(file(rows))


@pytest.mark.parametrize("header", ["gold", "golden", "_golden"])
def test_a_flag_on_test_questions_is_never_silently_the_truth(file, header):
    path = file(f"item,label,{header} / p,yes,false / q,no,true")
    with pytest.raises(
        ValueError, match=f"could change the numbers:\n  '{header}': 'false', 'true'"
    ):
        read(path)
    assert read(path, options=Options(ignore=[header])).truth.tolist() == [0, 0]
    assert read(path, options=Options(columns={"truth": header})).truth.tolist() == [-1, 1]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("item,label / p,yes / p,no / p,tie / p,dunno", {"p": (1, 1)}),
        ("item,label / p,yes / p,tie / p,dunno", {"p": (1, 0)}),
        ("left,right,choice / p,q,left / p,q,draw / p,q,dunno", {"p q": (1, 0)}),
        ("winner,loser / p,q / tie,tie / dunno,dunno", {"p q": (1, 0)}),
    ],
)
def test_a_word_for_a_tie_leaves_the_usual_ones_ties(file, rows, expected):
    assert tally(file(rows), "--tie dunno") == expected
    assert read(file(rows), options=Options(tie=["dunno"])).left_out["ties"] == 2


@pytest.mark.parametrize(
    ("count", "message"),
    [("-3", "no count"), ("2.5", "no count"), ("1.000", "no count"), ("9" * 17, "over the limit")],
)
def test_a_bad_count_is_refused(file, count, message):
    with pytest.raises(ValueError, match=message):
        read(file(f"winner,loser,count / p,q,{count} / q,p,1"))
