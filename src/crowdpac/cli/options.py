"""Options that may be repeated, and those with which `crowd` and `bench` read answers."""

import argparse
from dataclasses import fields
from functools import partial
from typing import Any

from crowdpac.crowds.recorded import Options
from crowdpac.crowds.recorded.layouts import ROLES


def add_repeated(group: Any, option: str, metavar: str, text: str, dest: str | None = None) -> None:
    text += " (may be repeated)"
    group.add_argument(option, dest=dest, action="append", default=[], metavar=metavar, help=text)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the files")
    add, repeated = group.add_argument, partial(add_repeated, group)
    text = f"a column for a role, which may span several: {', '.join(ROLES)}"
    repeated("--column", "ROLE=HEADER", text, "columns")
    repeated("--rater", "HEADER", "a column with one worker's answers, in a wide table", "raters")
    text = "a column that tells questions about the same items apart"
    repeated("--prompt", "HEADER", text, "prompts")
    repeated("--ignore", "HEADER", "a column that plays no role")
    add("--positive", metavar="LABEL", help="the label that means +1")
    add(
        "--choices",
        metavar="names|LEFT,RIGHT",
        help="whether a choice is an item's name, or else its two values, as in 1,2",
    )
    add("--truth-order", choices=("higher-wins", "lower-wins"), help="how true ranks run")
    repeated("--tie", "WORD", "one more word for a tie")
    repeated("--empty", "WORD", "one more word for no answer")
    add("--keep-repeats", action="store_true", help="count a worker's later answers to a query")
    add("--keep-rejected", action="store_true", help="count rejected and tainted answers")
    add("--encoding", help="for files without a byte-order mark, such as cp1251")


def reading_options(arguments: argparse.Namespace) -> Options:
    given = {field.name: getattr(arguments, field.name) for field in fields(Options)}
    given["columns"] = {}
    for text in arguments.columns:
        role, _, header = text.partition("=")
        if not header:
            raise ValueError(f"--column takes ROLE=HEADER, as in item=image_url; got {text!r}.")
        given["columns"].setdefault(role.strip().lower(), []).append(header)
    return Options(**given)
