"""The pytest entry point. It loads in every pytest run, so it only adds options until used."""

import importlib
from pathlib import Path

import pytest

OPTIONS = {
    "impl": ("TARGET", "check this implementation instead of the reference"),
    "cmd": ("COMMAND", "check this program, which speaks crowdpac's JSON lines"),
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
        group.addoption(f"--crowdpac-{name}", metavar=metavar, help=text)


def pytest_configure(config: pytest.Config) -> None:
    """Outside a checkout, let `pytest properties --crowdpac-...` mean the installed checks."""
    if not any(config.getoption(f"--crowdpac-{name}") is not None for name in OPTIONS):
        return
    local = config.invocation_params.dir / "properties"
    named = [
        arg for arg in config.args if arg.rstrip("/\\") in ("properties", "crowdpac.properties")
    ]
    if named and not (local / "test_contract_sort.py").exists():
        from crowdpac.harness.checks.pytest_session import start

        folder = Path(importlib.import_module("crowdpac.properties").FOLDER)

        # Named one by one, so that the local `python_files` setting cannot hide them.
        modules = [str(path) for path in sorted(folder.glob("test_*.py"))]
        config.args[:] = [arg for arg in config.args if arg not in named] + modules
        start(config, folder)
