"""Running checks on several runners at once."""

import queue
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from crowdpac.harness.running.checks import Check
from crowdpac.harness.running.runner import Runner
from crowdpac.spec.records import Evidence


def run_all(checks: Sequence[Check], first: Runner, jobs: int) -> Iterator[Evidence]:
    """Yield evidence as it comes. The threads only wait: each runner has a process of its own."""
    runners = [first, *(first.twin() for _ in range(min(jobs, len(checks)) - 1))]
    idle: queue.SimpleQueue[Runner] = queue.SimpleQueue()
    for runner in runners:
        idle.put(runner)

    def run(check: Check) -> Evidence:
        runner = idle.get()
        try:
            return runner.run(check)
        finally:
            idle.put(runner)

    pool = ThreadPoolExecutor(len(runners))
    try:
        for future in as_completed([pool.submit(run, check) for check in checks]):
            yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for runner in runners:
            runner.close()
