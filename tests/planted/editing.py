"""Changing a piece of a function's source for the length of one test."""

import importlib
import inspect
import linecache
import textwrap
from operator import attrgetter


def edit(monkeypatch, where, old, new):
    """`where` is "module:function", "module:Class.method", or "module:CONSTANT".

    For a constant, `old` and `new` are its values.
    """
    module, name = where.split(":")
    module = importlib.import_module(f"crowdpac.{module}")
    target = attrgetter(name)(module)
    if not callable(target):
        assert target == old
        monkeypatch.setattr(module, name, new)
        return
    source, names = inspect.getsource(target), dict(target.__globals__)
    assert source.count(old) == 1
    source = textwrap.dedent(source.replace(old, new))
    file = f"<{where} as {hash(source)}>"
    # The prover reads the source, so it has to be found where tracebacks look for it.
    linecache.cache[file] = len(source), None, source.splitlines(keepends=True), file
    exec(compile(source, file, "exec"), names)
    # Swapping the code reaches the modules that have imported the function by name, too.
    monkeypatch.setattr(target, "__code__", names[target.__name__].__code__)
