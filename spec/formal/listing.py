"""The formal statements, the models and the trusted facts as text, for the report."""

import ast
import inspect
import re
from functools import cache
from pathlib import Path
from types import FunctionType

from crowdpac.spec.formal import goals, statements
from crowdpac.spec.formal import trusted as trusted_module
from crowdpac.spec.formal.language import ROLES
from crowdpac.spec.records import Fact

# What a reader of a statement has to believe is a fair account of the paper and the reference.
MODELS = (
    *("setting", "votes", "classifiers", "code", "labelling", "filtering", "learning"),
    *("sequences", "classics", "frugal", "certificate", "costs", "orders", "trusted", "language"),
)


def statement_of(claim: str) -> FunctionType | None:
    return vars(statements).get(claim.replace("-", "_"))


def trusted() -> dict[str, FunctionType]:
    return {
        name: value
        for name, value in vars(trusted_module).items()
        if isinstance(value, FunctionType) and ROLES.get(value) in ("fact", "rule")
    }


def facts() -> tuple[Fact, ...]:
    return tuple(
        Fact(name, inspect.getdoc(fact) or "", _stated(fact)) for name, fact in trusted().items()
    )


def with_goals(statement: FunctionType) -> str:
    """A statement, and after it the functions of goals.py that it uses."""
    texts, shown = [_stated(statement)], set()
    for text in texts:
        for name in re.findall(r"(\w+)\(", text):
            goal = vars(goals).get(name)
            if name not in shown and getattr(goal, "__module__", "") == goals.__name__:
                shown.add(name)
                texts.append(_stated(vars(goals)[name]))
    return "\n\n".join(texts)


@cache
def models() -> dict[str, str]:
    return {f"spec/formal/{name}.py": _without_imports(name) for name in MODELS}


def _stated(function: FunctionType) -> str:
    """Its source, without decorators and without the proof that a lemma may have."""
    lines = inspect.getsource(function).splitlines()
    (tree,) = ast.parse("\n".join(lines)).body
    assert isinstance(tree, ast.FunctionDef)
    ends = [line.end_lineno for line in tree.body if ast.unparse(line).startswith("then(")]
    return "\n".join(lines[tree.lineno - 1 : ends[-1] if ends else None])


def _without_imports(module: str) -> str:
    text = Path(__file__).with_name(f"{module}.py").read_text("utf-8")
    imports = [n for n in ast.parse(text).body if isinstance(n, ast.Import | ast.ImportFrom)]
    lines = text.splitlines()
    return "\n".join(lines[: imports[0].lineno - 1] + lines[imports[-1].end_lineno :][1:])
