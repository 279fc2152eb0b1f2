"""Stored commands that name a retired check still run something."""

import shlex

from crowdpac.properties import FOLDER


def test_pytest_runs_the_successor_of_a_retired_id(user):
    module = shlex.quote(str(FOLDER / "test_lemma_32.py"))
    done = user.run(f"pytest {module} -k lemma_32.the_exponents -p no:cacheprovider")
    assert done.returncode == 0, done.stdout + done.stderr
    ran = {name: e["outcome"] for name, e in user.evidence().items() if e["outcome"] != "not-run"}
    assert ran == {"lemma_32.proof": "passed"}
