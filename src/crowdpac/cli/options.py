"""The options for reading recorded answers, which `crowd` and `bench` share."""

import argparse
from dataclasses import fields

from crowdpac.crowds.recorded import Options
from crowdpac.crowds.recorded.layouts import ROLES


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the files").add_argument
    add(
        "--column",
        dest="columns",
        action="append",
        default=[],
        metavar="ROLE=HEADER",
        help=f"the column for a role: {', '.join(ROLES)} (repeat a role that spans columns)",
    )
    for option, dest, text in (
        ("--rater", "raters", "a column with one worker's answers, in a wide table"),
        ("--prompt", "prompts", "a column that tells questions about the same items apart"),
        ("--ignore", "ignore", "a column that plays no role"),
    ):
        text += " (may be repeated)"
        add(option, dest=dest, action="append", default=[], metavar="HEADER", help=text)
    add("--positive", metavar="LABEL", help="the label that means +1")
    add(
        "--choices",
        metavar="names|LEFT,RIGHT",
        help="whether a choice is an item's name, or else its two values, as in 1,2",
    )
    add("--truth-order", choices=("higher-wins", "lower-wins"), help="how true ranks run")
    for option, text in (
        ("--tie", "one more word for a tie"),
        ("--empty", "one more word for no answer"),
    ):
        add(option, action="append", default=[], metavar="WORD", help=f"{text} (may be repeated)")
    add("--keep-repeats", action="store_true", help="count a worker's later answers to a query")
    add("--keep-rejected", action="store_true", help="count rejected and tainted answers")
    add("--encoding", help="for files without a byte-order mark, such as cp1251")


def reading_options(arguments: argparse.Namespace) -> Options:
    given = {field.name: getattr(arguments, field.name) for field in fields(Options)}
    given["columns"] = {}
    for role, header in map(_role_and_header, arguments.columns):
        given["columns"].setdefault(role, []).append(header)
    return Options(**given)


def _role_and_header(text: str) -> tuple[str, str]:
    role, _, header = text.partition("=")
    if not header:
        raise ValueError(f"--column takes ROLE=HEADER, as in item=image_url; got {text!r}.")
    return role.strip().lower(), header
