"""The pytest entry point. It loads in every pytest run, so it only adds options until used."""

import importlib
import sys
from pathlib import Path

import pytest

OPTIONS = {
    "impl": ("TARGET", "check this implementation instead of the reference"),
    "cmd": ("COMMAND", "check this program, which speaks crowdpac's JSON lines"),
    "require": ("FUNCTION", "refuse code that lacks this function; repeatable"),
    "out": ("DIR", "where the report goes (default: crowdpac-report)"),
    "seed": ("N", "seed of the run (default: 0)"),
    "profile": ("P", "quick (default) or thorough"),
    "timeout": ("SECONDS", "for each check of an implementation"),
    "cost-factor": ("X", "scale the cost budgets; inf turns them off"),
    "alpha": ("A", "hold every check to this label margin"),
    "beta": ("B", "hold every check to this comparison margin"),
    "delta": ("D", "hold every check to this failure probability"),
    "max-n": ("N", "give no function more instances than this"),
}


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("crowdpac")
    for name, (metavar, text) in OPTIONS.items():
        action = "append" if name == "require" else "store"
        group.addoption(f"--crowdpac-{name}", action=action, metavar=metavar, help=text)


def pytest_pycollect_makeitem(collector: pytest.Collector, obj: object) -> list[pytest.Item] | None:
    """A check is no function, so pytest alone would pass over one that a user has declared."""
    if "crowdpac.harness.checks.declaring" not in sys.modules:
        return None
    from crowdpac.harness.checks.pytest_session import outside_items

    return outside_items(collector, obj) or None


@pytest.hookimpl(trylast=True)  # after a checkout's properties/conftest.py, which starts the same
def pytest_configure(config: pytest.Config) -> None:
    """Any `--crowdpac-` option asks for the checks, whichever other tests are run."""
    given = {name for name in OPTIONS if config.getoption(f"--crowdpac-{name}") is not None}
    named = [a for a in config.args if a.rstrip("/\\") in ("properties", "crowdpac.properties")]
    if given & {"impl", "cmd"} or (given and named):
        from crowdpac.harness.checks.pytest_session import start

        folder = Path(importlib.import_module("crowdpac.properties").FOLDER)
        if start(config, folder, adds_checks=True):
            # A folder of that name is the user's own, and its tests run too.
            absent = [a for a in named if not (config.invocation_params.dir / a).exists()]
            config.args[:] = [arg for arg in config.args if arg not in absent]
