"""From a path to columns: standard input, gzip, the limits on size, and the choice of format."""

import gzip
import io
import os
import sys
import zlib
from collections.abc import Callable
from os import PathLike

from crowdpac.crowds.recorded.advice import printable
from crowdpac.crowds.recorded.column import Column
from crowdpac.crowds.recorded.files import limits
from crowdpac.crowds.recorded.files.delimited import read_delimited
from crowdpac.crowds.recorded.files.encoding import decoded
from crowdpac.crowds.recorded.files.formats import refuse_other_bytes, refuse_other_text
from crowdpac.crowds.recorded.files.nested import JSON_START, read_json

Source = str | PathLike[str]
STANDARD_INPUT = "-"
GZIP = b"\x1f\x8b"


def display_name(source: Source) -> str:
    return "standard input" if source == STANDARD_INPUT else printable(os.fspath(source))


def read_columns(
    source: Source, is_header: Callable[[list[str]], bool], encoding: str | None, notes: list[str]
) -> list[Column]:
    """Every column of the file. Its content decides the format, and its name has no say."""
    path = display_name(source)
    text = decoded(path, _content(source, path), encoding, notes)
    if JSON_START.match(text):
        return read_json(path, text)
    refuse_other_text(path, text)
    return read_delimited(path, text, is_header, notes)


def _content(source: Source, path: str) -> bytes:
    """The file is read only once, so a pipe will do."""
    if source != STANDARD_INPUT:
        with open(source, "rb") as file:
            limits.require_size(path, os.fstat(file.fileno()).st_size)
            data = file.read(limits.MOST_BYTES + 1)
    elif sys.stdin is None:
        raise ValueError("standard input is closed.")
    else:
        data = sys.stdin.buffer.read(limits.MOST_BYTES + 1)
    limits.require_size(path, len(data))
    if data.startswith(GZIP):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.MOST_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise ValueError(f"{path} is a gzip file that is damaged or cut ({error}).") from None
        path += ", once unpacked,"
    limits.require_size(path, len(data), max(data.count(b"\n"), data.count(b"\r")))
    refuse_other_bytes(path, data)
    return data
