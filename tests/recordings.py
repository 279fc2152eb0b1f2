"""What the tests of the reader share: a reading in short."""

import argparse
import shlex

from crowdpac.cli.options import add_reading_options, reading_options
from crowdpac.crowds.recorded import read


def tally(path, words="", truth=None):
    """From each query, such as "owl wren", to its ayes and noes, given the command's options."""
    parser = argparse.ArgumentParser()
    add_reading_options(parser)
    options = reading_options(parser.parse_args(shlex.split(words, comments=True)))
    recording = read(path, truth, options)
    rows = enumerate(zip(recording.ayes.tolist(), recording.noes.tolist(), strict=True))
    return {" ".join(recording.names(query)): votes for query, votes in rows}


def written(folder, rows):
    """A file of the given rows, which have a slash between them."""
    (folder / "answers").write_text(rows.replace(" / ", "\n") + "\n", "utf-8")
    return folder / "answers"
