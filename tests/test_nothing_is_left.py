"""No process and no temporary folder outlives a command, however that ends."""

import signal
import subprocess

import pytest

from processes import eventually, is_running

# It keeps a pool of workers, a daemon in a session of its own, and a temporary folder.
LEARNER = """
import ctypes, os, pathlib, subprocess, tempfile
from concurrent.futures import ProcessPoolExecutor
from crowdpac import reference

kept = []

def learn_natural(task, crowd, epsilon, delta, rng):
    if not kept:
        kept.append(ProcessPoolExecutor(1))
        daemon = subprocess.check_output("setsid sleep 500 >/dev/null & echo $!", shell=True)
        tempfile.mkdtemp()
        pids = [os.getpid(), kept[0].submit(os.getpid).result(), int(daemon)]
        pathlib.Path("next").write_text(" ".join(map(str, pids)))
        os.rename("next", "pids")
    if {stuck}:  # in a C call that holds the GIL, and deaf to SIGTERM
        libc = ctypes.PyDLL(None)
        libc.signal(15, ctypes.c_void_p(1))
        libc.sleep(500)
    return reference.learn_natural(task, crowd, epsilon, delta, rng)
"""
COST = "cost --task thresholds --eps 0.2 --trials 1 --learners --impl mine.py"
CHECK = "check mine.py --only contract_learners.natural_cost"


@pytest.mark.parametrize(
    ("command", "stuck", "sent", "code"),
    [
        (COST, False, None, 0),
        (CHECK, False, None, 0),
        (f"{COST} --timeout 2", True, None, 1),
        (COST, True, signal.SIGTERM, 130),
        (COST, True, signal.SIGHUP, 130),
        (COST, True, signal.SIGKILL, -9),
        (CHECK, True, signal.SIGTERM, 3),
        (CHECK, True, signal.SIGHUP, 3),
    ],
)
def test_nothing_is_left(user, command, stuck, sent, code):
    user.write("mine.py", LEARNER.format(stuck=stuck))
    (scratch := user.folder / "scratch").mkdir()
    with subprocess.Popen(
        ["crowdpac", *command.split()],
        cwd=user.folder,
        env=user.environment | {"TMPDIR": str(scratch)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),  # even under nohup
    ) as run:
        assert eventually((user.folder / "pids").exists)
        if sent:
            run.send_signal(sent)
        run.communicate(timeout=120)  # a process that kept a pipe open would stall this

    def all_gone():
        pids = (user.folder / "pids").read_text().split()
        return not any(map(is_running, pids)) and not list(scratch.iterdir())

    assert run.returncode == code
    assert eventually(all_gone) if sent == signal.SIGKILL else all_gone()
