"""Checking a user's code proves nothing, and so does not wait for the prover to load."""


def test_neither_the_command_nor_its_worker_loads_z3(user):
    user.write(
        "mine.py",
        """
        import sys
        def majority(votes):
            assert "crowdpac.harness.checks.proving" not in sys.modules
            return 1 if votes.sum() > 0 else -1
        """,
    )
    user.write(
        "run.py",
        """
        import sys, crowdpac
        crowdpac.assert_conforms("mine.py", only="contract_majority.every_short_list")
        assert "z3" not in sys.modules
        """,
    )
    done = user.run("python run.py")
    assert done.returncode == 0, done.stderr
