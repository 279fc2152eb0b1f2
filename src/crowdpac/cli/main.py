"""The `crowdpac` command. Only the chosen subcommand is imported, so --help answers at once.

A subcommand's module has `add_arguments(parser)` and `run(arguments) -> exit code`. It reports
bad input by raising ValueError or OSError.
"""

import argparse
import importlib
import io
import os
import signal
import sys
from collections.abc import Sequence

from crowdpac import __version__
from crowdpac.text import visible

COULD_NOT_RUN = 2
INTERRUPTED = 130
COMMANDS = {
    "check": "check an implementation, or the paper and the reference",
    "init": "write an adapter to start from",
    "claims": "list the paper's claims, or show one",
    "report": "draw every format again from a report.json",
    "diff": "what changed between two runs",
    "votes": "how many votes a query needs",
    "bench": "how good and how expensive rankers and searches are, side by side",
    "cost": "what each learner would spend",
    "crowd": "whether recorded answers meet the paper's assumption",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console may not know Greek
            stream.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(
        prog="crowdpac",
        description="An executable specification of PAC learning from the crowd with comparisons.",
    )
    parser.add_argument("--version", action="version", version=f"crowdpac {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, text in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=text, description=f"crowdpac {name}: {text}.")
        if words[:1] == [name]:
            command = importlib.import_module(f"crowdpac.cli.{name}_command")
            command.add_arguments(subparser)
    arguments = parser.parse_args(words)
    # These then act as Ctrl-C does: the children are ended first, and a check keeps its report.
    for name in ("SIGTERM", "SIGHUP") if argv is None else ():
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), signal.default_int_handler)
    try:
        return int(command.run(arguments))
    except BrokenPipeError:  # as in `crowdpac claims | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return COULD_NOT_RUN
    except (ValueError, OSError) as error:  # it may quote the user's code or file
        print(f"crowdpac {arguments.command}: {visible(str(error))}", file=sys.stderr)
        return COULD_NOT_RUN
    except KeyboardInterrupt:
        return INTERRUPTED
