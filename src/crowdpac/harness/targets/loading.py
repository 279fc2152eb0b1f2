"""Loading a TARGET: `path/to/file.py`, `package.module`, or either with `:attribute`."""

import importlib
import importlib.util
import inspect
import re
import sys
from contextlib import ExitStack
from functools import reduce
from pathlib import Path
from types import ModuleType

import cloudpickle

from crowdpac.harness.targets.calling import call, user_traceback
from crowdpac.harness.targets.implementation import (
    Contracts,
    Implementation,
    LoadError,
    implementation_of,
)
from crowdpac.spec.contracts import CONTRACTS


def load(target: str, wanted: Contracts = CONTRACTS) -> Implementation:
    """Import the target into this process. A class stands for an instance of it."""
    # The attribute must be a name, so that the colon of C:\file.py is left alone.
    split = re.fullmatch(r"(.+):([^\W\d][\w.]*)", target)
    where, attribute = split.groups() if split and not Path(target).is_file() else (target, None)
    try:
        source: object = call(_import, where)
        if attribute:
            try:
                source = reduce(getattr, attribute.split("."), source)
            except AttributeError:
                raise LoadError(f"{where} has no attribute {attribute!r}.") from None
        if inspect.isroutine(source):
            raise LoadError(f"{attribute} is one function. Name the module or object that has it.")
        return implementation_of(source() if inspect.isclass(source) else source, wanted)
    except (LoadError, KeyboardInterrupt):
        raise
    except BaseException as error:  # sys.exit too
        raise LoadError(f"importing it failed.\n{user_traceback(error)}") from None


def _import(where: str) -> ModuleType:
    path = Path(where)
    sys.path.insert(0, str(Path.cwd()))
    if path.suffix != ".py" and ((path.is_file() and not where.isidentifier()) or " " in where):
        raise LoadError('it is no .py file. For another language, use --cmd "PROGRAM ARGS".')
    if path.suffix != ".py" and all(part.isidentifier() for part in where.split(".")):
        try:
            return importlib.import_module(where)
        except ModuleNotFoundError as error:
            if not f"{where}.".startswith(f"{error.name}."):
                raise
            raise LoadError("there is no such module, installed or in this folder.") from None
    if not path.is_file():
        raise LoadError("there is no such file.")
    return _import_file(path.resolve())


def _import_file(path: Path) -> ModuleType:
    """Its neighbours can be imported, as a script's can, and by relative imports in a package."""
    root = path.parent
    while (root / "__init__.py").is_file() and root.name.isidentifier():
        root = root.parent
    sys.path.insert(0, str(path.parent))
    if root != path.parent:
        sys.path.append(str(root))
    name = ".".join(path.relative_to(root).with_suffix("").parts)
    if name in sys.modules or name in sys.stdlib_module_names:
        name += "_under_test"
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec is not None
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    # From the source, as cached bytecode can miss an edit made within the same second.
    exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    return module


def pickled(source: object) -> bytes:
    """An object of this process, as it is now, for a child process to check."""
    implementation = implementation_of(source() if inspect.isclass(source) else source)
    owners = (inspect.getmodule(getattr(source, name, source)) for name in CONTRACTS)
    modules = {m for m in owners if m and m.__name__ in sys.modules and m.__name__ != "builtins"}
    errors = []
    # By value first: a test module cannot be imported by name, and a module may be patched.
    for by_value in ([m for m in modules if not m.__name__.startswith("crowdpac.")], []):
        with ExitStack() as registered:
            for module in by_value:
                cloudpickle.register_pickle_by_value(module)
                registered.callback(cloudpickle.unregister_pickle_by_value, module)
            try:
                return bytes(cloudpickle.dumps(implementation))
            except Exception as error:
                errors.append(error)
    raise LoadError(f"it cannot be sent to a child process ({errors[0]}). Pass its file's path.")
