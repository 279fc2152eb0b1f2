"""Formats, packing and limits: what a file is, before its columns mean anything."""

import bz2
import csv
import gzip
import io
import json
import lzma
import pickle
import subprocess
import sys
import zipfile

import pandas as pd
import pytest

from crowdpac.cli.main import main
from crowdpac.crowds.recorded import read
from crowdpac.crowds.recorded.records import LIMITS
from recordings import tally

TEXT = "item,worker,label\n1.10,u,true\n1.10,v,false\n1.1,u,true\n"
RECORDS = [
    '{"item": 1.10, "worker": "u", "label": true}',
    '{"label": false, "item": 1.10, "worker": "v", "comment": {"x": [1, {}]}}',
    '{"item": "1.1", "worker": "u", "label": ["true"]}',
]
LINES, LIST = "\n".join(RECORDS), f"[{', '.join(RECORDS)}]"
VOTES = {"1.10": (1, 1), "1.1": (1, 0)}


@pytest.fixture
def file(tmp_path):
    def written(content, name="answers"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return written


@pytest.fixture
def piped(monkeypatch):
    def pipe(content):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(content)))
        return "-"

    return pipe


FORMS = {
    "CSV": TEXT,
    "a list": LIST,
    "two lists": f"[{RECORDS[0]}]\n[{RECORDS[1]},\n{RECORDS[2]}]",
    "lines": LINES + "\r\n\r\n",
    "an object around a list": f'{{"version": 2, "rows": {LIST}}}',
}


@pytest.mark.parametrize("name", FORMS)
def test_a_form_may_be_packed_piped_or_in_utf_16(file, piped, name):
    data = FORMS[name].encode()
    for content in (data, gzip.compress(data), FORMS[name].encode("utf-16")):
        assert tally(file(content)) == tally(piped(content)) == VOTES


def test_the_command_reads_standard_input_once(piped, file, capsys):
    assert main(["crowd", str(file(TEXT)), "--truth", piped(b"item,truth\n1.1,1\n"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["queries_with_truth"] == 1
    assert main(["crowd", piped(TEXT.encode()), "--truth", "-"]) == 2
    assert "standard input" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["ёж", "°±½", "\x1b[2J\x07", "猫"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be"])
def test_text_that_is_unlike_prose_keeps_its_letters(file, name, encoding):
    assert read(file(f"item,label\n{name},1\n".encode(encoding))).items == (name,)


def test_a_frame_is_read_as_its_file_would_be():
    frame = pd.DataFrame({"item": [7, 7, 8, None], "label": [True, False, None, None]})
    truth = pd.DataFrame({"truth": [0]}, index=pd.Index([7], name="item"))
    assert tally(frame) == {"7": (1, 1), "8": (0, 0)}
    assert read(frame, truth).truth.tolist() == [-1, 0]
    with pytest.raises(ValueError, match="data frame, row 3: 'maybe'"):
        read(pd.DataFrame({"item": "p", "label": ["yes", "no", "maybe"]}))


def test_pandas_waits_until_something_is_read():
    code = "import sys, crowdpac.cli.crowd_command; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def zipped(name):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr(name, TEXT)
    return data.getvalue()


OTHERS = [
    ("a workbook", zipped("xl/workbook.xml")),
    ("an archive", bz2.compress(TEXT.encode())),
    ("an archive", lzma.compress(TEXT.encode())),
    ("an archive", gzip.compress(gzip.compress(TEXT.encode()))),
    ("damaged or cut", gzip.compress(TEXT.encode())[:-9]),
    ("binary", pickle.dumps(TEXT)),
    ("Parquet", b"PAR1\x15\x04"),
    ("binary", b"SQLite format 3\x00"),
    ("PDF", b"%PDF-1.7\n1 0 obj, 2"),
    ("HTML", b"\n<!DOCTYPE html><p>item,label"),
    ("neither JSON nor a table", b"version https://git-lfs.example/spec/v1\n"),
    ("Markdown", f"```json\n{LIST}\n```".encode()),
    ("line 4: broken JSON", f"// exported today\n{LINES[:-5]}".encode()),
    ("has no header", b"p,u,yes\np,v,no\n"),
    ("no column for", b'{"item": {"0": "p"}, "label": {"0": "yes"}}'),
    ("not a list of records", b'[["item", "label"], ["p", 1]]'),
    ("has no records", b"[]"),
    ("line 3: broken JSON", LINES[:-5].encode()),
    ("line 1: broken JSON", LIST[:-1].encode()),
    ("over the limit of 100 levels", b"[" * 100_000),
    ("over the limit of 100 levels", b'{}\n{"item": ' + b"[" * 101 + b"]" * 101 + b"}"),
]


@pytest.mark.parametrize(("what", "content"), OTHERS, ids=range(len(OTHERS)))
def test_what_cannot_be_read_is_named(piped, what, content):
    with pytest.raises(ValueError, match=f"standard input.*{what}"):
        read(piped(content))


@pytest.mark.parametrize(
    ("limit", "value", "content"),
    [
        ("bytes", 500, (TEXT * 20).encode()),
        ("bytes", 500, gzip.compress((TEXT * 20).encode())),
        ("lines", 20, gzip.compress((TEXT * 20).encode())),
        ("answers", 2, LIST.encode()),
        ("answers", 3, b"item,rater1,rater2\np,1,1\nq,1,0\n"),
        ("fields", 3, LIST.encode()),
        ("cells", 10, LIST.encode()),
    ],
    ids=range(7),
)
def test_limits_hold_after_unpacking(file, piped, monkeypatch, limit, value, content):
    assert read(file(content)).ayes.any()
    monkeypatch.setitem(LIMITS, limit, value)
    for source in (file(content), piped(content)):
        with pytest.raises(ValueError, match="over the limit"):
            read(source)


@pytest.mark.parametrize(
    ("cells", "items"),
    [
        (['"a" b', '"c"'], ('"a" b', '"c"')),
        (['"a', 'b"'], ('"a', 'b"')),
        (['"a ""b"""', "c"], ('a "b"', "c")),
        (['"a\tb"', '"c\nd"'], ("a\tb", "c\nd")),
    ],
)
def test_quotation_marks_between_tabs_are_text_unless_they_quote(file, cells, items):
    assert read(file("label\titem\n" + "".join(f"1\t{cell}\n" for cell in cells))).items == items


def test_a_long_cell_is_no_unclosed_quotation(file):
    before = csv.field_size_limit()
    assert tally(file(f'item,label,text\np,1,"{"x" * 140_000}"\n')) == {"p": (1, 0)}
    assert csv.field_size_limit() == before


@pytest.mark.parametrize("content", [TEXT + "p,u,tie\n", "item,label\n", "item,label\np,\n", "{}"])
def test_no_control_character_of_a_path_reaches_the_terminal(file, capsys, content):
    path = str(file(content, "a\x1b[2J\t\nb"))
    for words in ([path], [path, "--truth", path], [path + "absent"]):
        main(["crowd", *words])
        text = "".join(capsys.readouterr())
        assert "a\\x1b[2J\\t\\nb" in text
        assert text.replace("\n", "").isprintable()
