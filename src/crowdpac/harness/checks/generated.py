"""Property checks: Hypothesis with settings of our own, the same on a laptop and in CI."""

from collections.abc import Callable
from typing import Any

import hypothesis
from hypothesis.strategies import SearchStrategy

from crowdpac.harness.checks.context import Context
from crowdpac.maths.conclusions import Conclusion


def for_all(
    context: Context, holds: Callable[..., None], **strategies: SearchStrategy[Any]
) -> Conclusion:
    """The end of a property check: call `holds` on generated arguments, and shrink a failure."""
    wanted, examples = context.by_profile(100, 2000), 0

    @hypothesis.seed(int(context.rng.integers(2**63)))
    @hypothesis.settings(
        max_examples=wanted,
        deadline=None,
        database=None,
        derandomize=False,
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        phases=(hypothesis.Phase.generate, hypothesis.Phase.shrink),
    )
    @hypothesis.given(hypothesis.strategies.fixed_dictionaries(strategies))
    def attempt(arguments: dict[str, Any]) -> None:
        nonlocal examples
        holds(**arguments)
        examples += 1

    attempt()
    return Conclusion(
        "property", f"No failure on {examples:,} generated examples.", {"examples": examples}
    )
