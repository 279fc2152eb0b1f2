"""A program in any language as an Implementation. docs/protocol.md describes what it speaks."""

from functools import partial
from typing import Any

import numpy as np

from crowdpac.harness.program.connection import Connection
from crowdpac.harness.program.messages import Answer, Call, Error, Hello, Name, Result
from crowdpac.harness.program.requests import Arguments
from crowdpac.harness.targets.calling import clipped
from crowdpac.harness.targets.implementation import (
    Breach,
    Contracts,
    Implementation,
    LoadError,
    misspellings,
    no_function_error,
)
from crowdpac.spec.contracts import CONTRACTS
from crowdpac.spec.interface import Ids

RETURN_CLASSIFIERS = ("anti_anti_concentrate", "learn_natural", "learn")

# In the units of Meter.effort. A request takes some 50 times as long as a scalar query.
REQUEST_EFFORT = 50
RESTART_EFFORT = 20_000
BYTES_PER_EFFORT = 40


class Program:
    def __init__(self, cmd: str, wanted: Contracts = CONTRACTS) -> None:
        self._cmd, self._wanted = cmd, wanted
        self._connection: Connection | None = None
        try:
            self.implementation = self._implementation(self._start()[1])
        except BaseException as error:
            self.close()
            if isinstance(error, Breach):
                raise LoadError(str(error)) from None
            raise

    def close(self) -> None:
        """The next call, if there is one, starts the program again."""
        connection, self._connection = self._connection, None
        if connection:
            connection.close()

    def _start(self) -> tuple[Connection, Hello]:
        connection = self._connection = Connection(self._cmd)
        return connection, connection.greeting()

    def _implementation(self, hello: Hello) -> Implementation:
        provided = [name for name in self._wanted if name in hello.functions]
        others = [name for name in hello.functions if name not in CONTRACTS]
        notes = misspellings(others, provided, self._wanted)
        if not provided:
            raise no_function_error(notes, others, self._wanted)
        functions = {name: partial(self._call, name) for name in provided}
        classes = hello.hypothesis_classes
        return Implementation(functions, None if classes is None else tuple(classes), notes)

    def _call(self, function: str, *values: Any) -> Any:
        named = dict(zip(self._wanted[function].parameters, values, strict=True))
        arguments = Arguments(function, named)
        value = self._exchange(arguments.call(), arguments)
        if function in RETURN_CLASSIFIERS and isinstance(value, Name):
            return partial(self._classify, value, arguments)
        return value

    def _classify(self, handle: Name, arguments: Arguments, xs: Ids) -> Any:
        return self._exchange(Call("classify", h=handle, xs=np.asarray(xs).tolist()), arguments)

    def _exchange(self, call: Call, arguments: Arguments) -> Any:
        try:
            return _serve(self._connection or self._start()[0], call, arguments)
        except BaseException:
            # The program is in the middle of a call, and only a new one is sure to be in step.
            self.close()
            arguments.charge(RESTART_EFFORT)
            raise


def _serve(connection: Connection, call: Call, arguments: Arguments) -> Any:
    """Answer the program's requests, in the order in which they come, until its result."""
    before = connection.traffic
    connection.send(call)
    while not isinstance(message := connection.receive(), Result):
        if isinstance(message, Error):
            first, *rest = clipped(message.message, 3000).strip().splitlines() or ["(no text)"]
            raise connection.breach(f"reported an error: {first.rstrip('.')}", b"", *rest)
        arguments.charge(REQUEST_EFFORT)
        try:
            value = arguments.answer(message)
        except (ValueError, OverflowError) as error:
            problem = f"sent a request that has no answer: {error}"
            raise connection.breach(problem, connection.last_line) from None
        connection.send(Answer(message.id, value))
    arguments.charge((connection.traffic - before) // BYTES_PER_EFFORT)
    return message.value
