from pathlib import Path

import pytest

from crowdpac.harness.checks.pytest_session import start


def pytest_configure(config: pytest.Config) -> None:
    start(config, Path(__file__).parent)
