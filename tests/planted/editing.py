"""Changing a piece of a function's source for the length of one test."""

import importlib
import inspect
import linecache


def edit(monkeypatch, where, old, new):
    """`where` is "module:function", or "module:CONSTANT" with its old and new values."""
    module, name = where.split(":")
    module = importlib.import_module(f"crowdpac.{module}")
    target = getattr(module, name)
    if not callable(target):
        assert target == old
        monkeypatch.setattr(module, name, new)
        return
    source, names = inspect.getsource(target), dict(target.__globals__)
    assert source.count(old) == 1
    source, file = source.replace(old, new), f"<{where} with {new}>"
    # The prover reads the source, so it has to be found where tracebacks look for it.
    linecache.cache[file] = len(source), None, source.splitlines(keepends=True), file
    exec(compile(source, file, "exec"), names)
    # Swapping the code reaches the modules that have imported the function by name, too.
    monkeypatch.setattr(target, "__code__", names[name].__code__)
