"""The examples under the real checks, and what the command line makes of a faulty program."""

import os
import shlex
import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from crowdpac.harness.checks.declaring import discover
from crowdpac.harness.checks.evidence import run_check
from crowdpac.harness.checks.settings import Settings
from crowdpac.harness.conformance import search
from crowdpac.harness.program.proxy import Program
from crowdpac.harness.targets.loading import load
from crowdpac.properties import FOLDER
from crowdpac.spec.contracts import CONTRACTS

EXAMPLES = Path(__file__).parents[1] / "examples"
SORT_PROGRAM = (EXAMPLES / "sort_program.py").read_text(encoding="utf-8")
SMALL = {
    "majority": "contract_majority.every_short_list",
    "sort": "contract_sort.lying_crowds",
    "find_threshold": "contract_find_threshold.lying_crowds",
    "compare_and_label": "contract_compare_and_label.rare_failures",
    "anti_anti_concentrate": "contract_anti_anti_concentrate.error_band",
    "find_supports": "contract_find_supports.narrow_interval",
    "sift_by_supports": "contract_sift_by_supports.both_lists",
    "filter_mistakes": "contract_filter_mistakes.perfect_crowd",
    "learn_natural": "contract_learners.natural_worst_learner",
    "learn": "contract_learners.worst_learner",
}


def evidence_of(check_id, implementation):
    check = next(check for check in discover(FOLDER) if check.id == check_id)
    return run_check(check, Settings(), implementation)


def command(tmp_path, source):
    script = tmp_path / "my folder" / "my sort.py"
    script.parent.mkdir()
    script.write_text(source, encoding="utf-8")
    return shlex.join([sys.executable, "-IS", str(script)])


def crowdpac_check(tmp_path, cmd, *options):
    words = [sys.executable, "-m", "crowdpac", "check", "--cmd", cmd, *options]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
    return done.returncode, " ".join((done.stdout + done.stderr).split())


@pytest.mark.skipif(not shutil.which("node"), reason="needs node")
@pytest.mark.parametrize("function", CONTRACTS)
def test_the_javascript_example(function, monkeypatch):
    monkeypatch.setattr(search, "SECOND", 100_000)  # a shorter search
    with closing(Program(shlex.join(["node", str(EXAMPLES / "javascript/main.mjs")]))) as program:
        first = next(check.id for check in discover(FOLDER) if check.function == function)
        evidence = evidence_of(SMALL.get(function, first), program.implementation)
    assert evidence.outcome == "passed", evidence


@pytest.mark.parametrize("function", ["sort", "find_threshold"])
def test_the_standard_library_example(function, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    implementation = load(str(EXAMPLES / "standard_library.py"))
    checks = [check for check in discover(FOLDER) if check.function == function]
    assert {run_check(check, Settings(), implementation).outcome for check in checks} == {"passed"}


@pytest.mark.parametrize(
    "function", ["compare_and_label", "anti_anti_concentrate", "learn_natural"]
)
def test_the_example_on_rows(function, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(search, "SECOND", 100_000)
    implementation = load(str(EXAMPLES / "row_learner_adapter.py"))
    assert evidence_of(SMALL[function], implementation).outcome == "passed"


def test_the_audit_sees_too_few_votes_through_the_pipe(tmp_path):
    source = SORT_PROGRAM.replace("math.log(", "math.log10(")
    with closing(Program(command(tmp_path, source))) as program:
        evidence = evidence_of("contract_sort.rare_failures", program.implementation)
    assert evidence.summary == "sort fails more often than delta allows."


def test_a_pass_leaves_no_process(tmp_path):
    """The program and its child each hold a FIFO open, which ends only when both have."""
    os.mkfifo(fifo := tmp_path / "fifo")
    reader = os.open(fifo, os.O_RDONLY | os.O_NONBLOCK)
    holds = f"import subprocess\nheld = open({str(fifo)!r}, 'w')\nprint(file=held, flush=True)\n"
    holds += "subprocess.Popen(['sleep', '600'], stdout=held)\n"
    cmd = command(tmp_path, holds + SORT_PROGRAM)
    code, output = crowdpac_check(tmp_path, cmd, "--only", "contract_sort.rare_failures")
    assert code == 0, output
    os.set_blocking(reader, True)
    with open(reader, "rb") as stream:
        assert stream.read() == b"\n"


def test_a_wrong_version_is_exit_code_2(tmp_path):
    cmd = command(tmp_path, SORT_PROGRAM.replace("protocol=1", "protocol=2"))
    code, output = crowdpac_check(tmp_path, cmd)
    assert code == 2
    assert "speaks protocol 2, but crowdpac speaks 1" in output


def test_a_stray_line_is_a_finding_and_the_other_checks_go_on(tmp_path):
    chatter = "if (len(call['xs']), call['beta']) == (5, 0.5): "
    chatter += "print('five ids', file=sys.stderr); print('debug')"
    cmd = command(tmp_path, SORT_PROGRAM.replace("    pairs =", f"    {chatter}\n    pairs ="))
    only = ["--only", "contract_sort.perfect_crowd", "--only", "contract_sort.rare_failures"]
    code, output = crowdpac_check(tmp_path, cmd, *only)
    assert code == 1
    assert "sort failed: the program wrote a stray line to stdout." in output
    assert "The line: debug" in output
    assert "The last of its stderr: five ids" in output
    assert "passed contract_sort.rare_failures" in output


def test_a_hang_shows_stderr_and_a_reminder_to_flush(tmp_path):
    stuck = "print('thinking', file=sys.stderr); __import__('time').sleep(600)"
    cmd = command(tmp_path, SORT_PROGRAM.replace("    pairs =", f"    {stuck}\n    pairs ="))
    code, output = crowdpac_check(tmp_path, cmd, "--only", "contract_sort.cost", "--timeout", "4")
    assert code == 1
    assert "sort has hung" in output
    assert "thinking crowdpac: waiting for a line from the program." in output
