"""Outside programs, called as the checks call them: what is harmless, and what is a breach."""

import json
import os
import re
import shlex
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest

from crowdpac.crowds.simulation.crowds import SimulatedCrowd
from crowdpac.crowds.simulation.meter import Meter, Overrun
from crowdpac.crowds.simulation.tasks import halfspace_task
from crowdpac.crowds.simulation.worlds import halfspace_world, ranked_world
from crowdpac.harness.program import connection as program_connection
from crowdpac.harness.program import messages as program_messages
from crowdpac.harness.program.proxy import Program
from crowdpac.harness.targets.implementation import Breach, LoadError
from crowdpac.spec.budgets import Cost

DOCS = Path(__file__).parents[1] / "docs"
PRELUDE = """
import json, os, sys, time
def write(data): os.write(1, data)
def line(**message): return json.dumps(message).encode()
def send(**message): sys.stdout.buffer.write(line(**message) + b"\\n"); sys.stdout.flush()
def read(): return json.loads(sys.stdin.readline() or sys.exit())
def ask(type, **fields): send(type=type, id=1, **fields); return read()["value"]
def done(value="fine"): send(type="result", value=value)
HELLO = dict(type="hello", protocol=1, functions=["sort", "learn"])
"""
IDLE_THREAD = "import threading; threading.Thread(target=time.sleep, args=[99], daemon=1).start()\n"
needs_proc = pytest.mark.skipif(
    not Path(f"/proc/self/task/{os.getpid()}/children").exists(), reason="needs Linux's /proc"
)


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Start a program that greets with `greeting`, and runs `body` on each call."""
    monkeypatch.setattr(program_connection, "POLL", 0.05)
    started = []

    def start(body="done()", greeting="send(**HELLO)", wrapper="{}"):
        script = tmp_path / "a program.py"
        loop = "while True:\n    call = read(); xs = call.get('xs')\n"
        body = textwrap.indent(textwrap.dedent(body), "    ")
        script.write_text(f"{PRELUDE}{greeting}\n{loop}{body}\n", encoding="utf-8")
        started.append(Program(wrapper.format(shlex.join([sys.executable, "-IS", str(script)]))))
        return started[-1].implementation

    yield start
    for program in started:
        program.close()


def sort(implementation, n=3, margin=0.5, delta=0.1, meter=None):
    """Call sort on ids that are already ascending."""
    rng = np.random.default_rng(0)
    world, xs = ranked_world(rng, n, negatives=1)
    crowd = SimulatedCrowd(world, margin, margin, rng, meter=meter)
    return implementation.functions["sort"](xs, crowd, delta, rng)


def test_the_committed_schema_is_that_of_the_messages():
    """To renew it: python -m crowdpac.harness.program.messages > docs/protocol.schema.json"""
    assert json.loads((DOCS / "protocol.schema.json").read_text()) == program_messages.schema()


def test_the_sample_exchange_is_what_happens(start):
    page = (DOCS / "protocol.md").read_text(encoding="utf-8")
    (_, hello), _, *rest = exchange = re.findall(r"^([<>]) (\{.*)$", page, re.MULTILINE)
    body = f"""
        assert call == {exchange[1][1]}, call
        for side, text in {rest}:
            if side == "<": write(text.encode() + b"\\n")
            else: assert (heard := sys.stdin.readline()) == text + "\\n", heard
    """
    implementation = start(body, f"write(b'{hello}\\n')")
    rng = np.random.default_rng(1)
    world, xs = ranked_world(rng, 3, negatives=1)
    crowd = SimulatedCrowd(world, 0.3, 0.3, rng)
    assert implementation.functions["sort"](xs[[2, 0, 1]], crowd, 0.01, rng) == xs.tolist()


@pytest.mark.parametrize(
    ("greeting", "message"),
    [
        ("send(**HELLO | {'protocol': 2, 'new': 1})", "speaks protocol 2, but crowdpac speaks 1"),
        ("send(type='hello', functions=['sort'])", "bad greeting.*`protocol`"),
        ("send(**HELLO | {'functions': 'sort'})", "bad greeting.*array"),
        ("send(**HELLO | {'functions': ['sort', 'findSupports']})", r"Did you mean find_supports"),
        ("send(**HELLO | {'functions': ['srot']})", r"Did you mean sort\(xs"),
        ("write(b'Starting up\\n')", "stray line.*The line: Starting up"),
        ("write(b'> '); time.sleep(99)", "stray text.*The line: >"),
        ("sys.exit('no licence')", "exited with code 1 before its greeting.*no licence"),
        (IDLE_THREAD + "write(line(**HELLO))", "did not end its line with a newline.*hello"),
        (IDLE_THREAD + "print(json.dumps(HELLO))", "did not flush.*hello"),
        pytest.param("pass", "waits for input.*first line must be", marks=needs_proc),
    ],
)
def test_a_bad_start_is_a_load_error(start, greeting, message):
    with pytest.raises(LoadError, match=f"(?s){message}"):
        start(greeting=greeting)


@pytest.mark.parametrize("cmd", ["", "'unclosed", "./no such program"])
def test_a_command_that_cannot_start(cmd):
    with pytest.raises(LoadError, match="cannot be started"):
        Program(cmd)


def test_the_greeting_names_functions_and_classes(start):
    hello = "HELLO | dict(functions=['learn', 'rank', 'shuffle'], hypothesis_classes=['intervals'])"
    implementation = start(greeting=f"send(**{hello})")
    assert list(implementation.functions) == ["learn"]
    assert implementation.hypothesis_classes == ("intervals",)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("write(b'sorting \\x1b[1m\\n')", r"stray line.*The line: sorting \\x1b\[1m.*stderr"),
        ('write(b\'{"type":"result","value":"\\xff"}\\n\')', r"not UTF-8.*\\xff"),
        ("write(b'{\\n}\\n')", "not one JSON object"),
        ("write(b'{\"type\":\"result\",\"value\":' + b'[' * 60000 + b'\\n')", "not one JSON"),
        ("send(type='sort', value=xs)", "does not have.*'sort'"),
        ("ask('label', xs=xs, vote=3)", "unknown field `vote`"),
        ("ask('label', xs=xs, votes=2.5)", r"Expected `int`.*\$\.votes"),
        ("ask('label', xs=xs, votes=-1)", ">= 0"),
        ("ask('label', xs=[2**70], votes=1)", r"\$\.xs\[0\]"),
        ("ask('label', xs=[12345], votes=1)", "12345 is not the id of any instance"),
        ("ask('compare', xs=xs, ys=[12345], votes=1)", "12345 is not the id of any instance"),
        ("ask('compare', xs=xs, ys=xs[:2], votes=1)", "xs has 3 ids, but ys has 2"),
        ("ask('sample', n=1)", "sort has no task"),
        ("ask('classify', h=1, xs=xs)", "1 is not the handle"),
        ("send(type='error', message='no pivot\\n at f')", "reported an error: no pivot.\n at f"),
        ("1 / 0", "exited with code 1 before its result.*ZeroDivisionError"),
        ("os.kill(os.getpid(), 9)", "was killed"),
        ("sys.exit()", "must go on reading calls"),
        ("write(line(type='result', value=xs)); sys.exit()", "no newline.*result"),
        (IDLE_THREAD + "write(line(type='result', value=xs))", "newline.*The line.*result"),
        (IDLE_THREAD + "write(line(type='sample', id=1, n=1) * 2)", "newline.*The line.*sample"),
        pytest.param("print('{\"type\": 1}')", 'did not flush.*"type": 1', marks=needs_proc),
        pytest.param("pass", "waits for input.*ends with a result", marks=needs_proc),
    ],
)
def test_a_breach_is_named_and_the_next_call_is_healthy(start, body, message):
    implementation = start(f"if len(xs) == 3:\n{textwrap.indent(body, '    ')}\nelse: done()")
    with pytest.raises(Breach, match=f"(?s){message}"):
        sort(implementation)
    assert sort(implementation, n=2) == "fine"


@needs_proc
def test_an_unflushed_line_is_seen_through_a_shell(start):
    with pytest.raises(Breach, match="did not flush"):
        sort(start("print('{}')", wrapper='sh -c "{}; true"'))


def test_a_line_after_the_result_is_not_taken_for_the_next_result(start):
    implementation = start("write((line(type='result', value=1) + b'\\n') * 2)")
    assert sort(implementation) == 1
    with pytest.raises(Breach, match="between calls"):
        sort(implementation)


def test_an_endless_line_is_cut_off(start, monkeypatch):
    monkeypatch.setattr(program_connection, "LONGEST_LINE", 1 << 20)
    with pytest.raises(Breach, match="over 1 MiB without a newline"):
        sort(start("while True: write(b'{' * 4096)"))


@pytest.mark.parametrize(
    "body",
    [
        "write(b'\\r\\n\\xef\\xbb\\xbf' + line(type='result', value='fine') + b'\\r\\n')",
        "sys.stderr.buffer.write(b'\\xff noise\\n' * 100_000); done()",
        "time.sleep(1); done()",
        "os.system('sleep 1'); done()",
        "os.popen('sleep 1').read(); done()",
        'write(b\'{"type":"result",\'); time.sleep(1); write(b\'"value":"fine"}\\n\')',
        "ask('label', xs=[float(xs[0])], votes=1e2); ask('label', xs=[], votes=0); done()",
        "import threading; threading.Timer(1, done).start()",
    ],
    ids=["CRLF", "stderr", "slow", "child", "other pipe", "pieces", "floats", "other thread"],
)
def test_harmless(start, body):
    assert sort(start(body)) == "fine"


@pytest.mark.parametrize("seconds", [0.6, 1.7])
def test_a_slow_start_is_harmless(start, seconds):
    assert sort(start(greeting=f"time.sleep({seconds}); send(**HELLO)")) == "fine"


def test_requests_in_flight_overfill_both_pipes(start):
    body = """
        ids = [i if i % 2 else f"β{i}" for i in range(400)] + [0.5, 2**53]
        for id in ids: send(type="compare", id=id, xs=xs, ys=xs[:1], votes=1000)
        answers = [read() for _ in ids]
        done([[a["id"] for a in answers] == ids, {tuple(a["value"][1:]) for a in answers}.pop()])
    """
    assert sort(start(body), n=200) == [True, [1000] * 199]


def test_an_overrun_ends_the_program_and_is_charged(start, tmp_path):
    body = f"""
        open({str(tmp_path / "pid")!r}, "w").write(str(os.getpid()))
        while len(xs) == 3: send(type="label", id=1, xs=xs, votes=1)
        done()
    """
    implementation, meter = start(body), Meter(Cost(labels=100))
    with pytest.raises(Overrun):
        sort(implementation, meter=meter)
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)
    assert meter.effort > 20_000
    assert sort(implementation, n=2) == "fine"


def test_a_task_and_classifiers_in_both_directions(start):
    body = """
        if call["function"] == "learn":
            learn, xs = call, ask("sample", n=ask("sample_size", epsilon=0.1, delta=0.1))
            ys = [2 * ayes - 1 for ayes in ask("label", xs=xs, votes=1)]
            h = ask("fit", xs=xs, ys=ys, epsilon=0.1, delta=0.1)
            done("mine")
        else:
            done([learn, call["h"], ask("features", xs=xs), ask("classify", h=h, xs=xs)])
    """
    rng = np.random.default_rng(0)
    world = halfspace_world(rng, 3)
    task, crowd = halfspace_task(world.draws, 3), SimulatedCrowd(world, 0.5, 0.25, rng)
    h = start(body).functions["learn"](task, crowd, 0.1, 1e-30, rng)
    assert task.meter.draws == crowd.meter.labels == task.sample_size(0.1, 0.1)
    xs = task.sample(200)
    call, handle, rows, signs = h(xs)
    assert 0 < call.pop("seed") < 2**31
    assert call == {
        **{"type": "call", "function": "learn", "hypothesis_class": "halfspaces"},
        **{"vc_dimension": 3, "alpha": 0.5, "beta": 0.25, "epsilon": 0.1, "delta": 1e-30},
    }
    assert (handle, rows) == ("mine", task.features(xs).tolist())
    assert np.mean(signs != world.truth(xs)) < 0.1


def test_supports_and_the_classifiers_of_earlier_phases_reach_the_program(start):
    hello = "HELLO | dict(functions=['sift_by_supports', 'learn_phase_3'])"
    body = """
        if call["function"] == "sift_by_supports":
            done([call["x_minus"], call["x_plus"]])
        elif call["function"] == "learn_phase_3":
            handles = call["h1"], call["h2"]
            done("mine")
        else:
            done([ask("classify", h=h, xs=xs) for h in handles])
    """
    rng = np.random.default_rng(0)
    world = halfspace_world(rng, 3)
    task, crowd = halfspace_task(world.draws, 3), SimulatedCrowd(world, 0.5, 0.25, rng)
    functions, xs = start(body, greeting=f"send(**{hello})").functions, task.sample(5)
    sift = functions["sift_by_supports"]
    assert sift(xs, world.truth, None, np.int64(0), crowd, 0.1, rng) == [None, 0]
    h3 = functions["learn_phase_3"](task, crowd, world.truth, np.zeros_like, 0.1, 0.1, rng)
    assert h3(xs) == [world.truth(xs).tolist(), [0] * 5]
