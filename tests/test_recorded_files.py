"""Formats, packing and limits: what a file is, before its columns mean anything."""

import bz2
import csv
import gzip
import io
import json
import lzma
import pickle
import zipfile

import pytest

from crowdpac.cli.main import main
from crowdpac.crowds.recorded import read
from crowdpac.crowds.recorded.files import limits, nested
from recordings import tally

TEXT = "item,worker,label\n1.10,u,true\n1.10,v,false\n1.1,u,true\n"
RECORDS = [
    '{"item": 1.10, "worker": "u", "label": true}',
    '{"label": false, "item": 1.10, "worker": "v", "more": {"x": [1, {}]}}',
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
    "lists of labels": '{"item": 1.10, "labels": [1, 0]}\n{"item": 1.1, "labels": [1]}',
    "lists of answers": '[{"id": "1.10", "votes": [{"id": 1, "label": 1}, {"id": 2, "label": 0}]},'
    '{"id": "1.1", "votes": [{"id": 3, "label": 1}]}]',
}


@pytest.mark.parametrize("name", FORMS)
def test_a_form_may_be_packed_piped_or_in_utf_16(file, piped, monkeypatch, name):
    monkeypatch.setattr(nested, "BATCH", 1)
    data = FORMS[name].encode()
    for content in (data, gzip.compress(data), FORMS[name].encode("utf-16")):
        assert tally(file(content)) == tally(piped(content)) == VOTES


def test_the_command_reads_standard_input_once(piped, file, capsys):
    assert main(["crowd", str(file(TEXT)), "--truth", piped(b"item,truth\n1.1,1\n"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["queries_with_truth"] == 1
    assert main(["crowd", "-", "--truth", "-"]) == 2
    assert "both come from standard input" in capsys.readouterr().err


def zipped(name):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr(name, TEXT)
    return data.getvalue()


OTHERS = {
    "a workbook": zipped("xl/workbook.xml"),
    "a zip archive": zipped("answers.csv"),
    "a bzip2": bz2.compress(TEXT.encode()),
    "an xz": lzma.compress(TEXT.encode()),
    "unpacked, is another gzip": gzip.compress(gzip.compress(TEXT.encode())),
    "damaged or cut": gzip.compress(TEXT.encode())[:-9],
    "a Python pickle": pickle.dumps(TEXT),
    "a Parquet": b"PAR1\x15\x04",
    "an SQLite": b"SQLite format 3\x00",
    "a PDF": b"%PDF-1.7\n1 0 obj, 2",
    "an HTML": b"\n<!DOCTYPE html><p>item,label",
    "an XML": '<?xml version="1.0"?><a>item,label</a>'.encode("utf-16"),
    "a Git LFS pointer": b"version https://git-lfs.example/spec/v1\n",
    "a Markdown code block": f"```json\n{LIST}\n```".encode(),
    "JSON below a comment": f"// exported today\n{LINES}".encode(),
    "binary data": bytes(range(1, 200)),
    "no table": b"some words\nand more\n",
    "no header": b"p,u,yes\np,v,no\n",
    "not a list of records": b'{"item": {"0": "p"}, "label": {"0": "yes"}}',
    "line 1: this is JSON, but not": b'[["item", "label"], ["p", 1]]',
    "holds no records": b"[]",
    "line 3: this JSON is broken": LINES[:-5].encode(),
    "line 1: this JSON is broken": LIST[:-1].encode(),
    "over the limit of 100 levels": b"[" * 100_000,
    "line 2: this JSON is nested": b'{}\n{"item": ' + b"[" * 101 + b"]" * 101 + b"}",
}


@pytest.mark.parametrize("what", OTHERS)
def test_what_cannot_be_read_is_named(piped, what):
    with pytest.raises(ValueError, match=f"standard input.*{what}") as error:
        read(piped(OTHERS[what]))
    assert "--" not in str(error.value)


@pytest.mark.parametrize(
    ("limit", "value", "content"),
    [
        ("MOST_BYTES", 500, (TEXT * 20).encode()),
        ("MOST_BYTES", 500, gzip.compress((TEXT * 20).encode())),
        ("MOST_LINES", 20, gzip.compress((TEXT * 20).encode())),
        ("MOST_LINES", 2, LIST.encode()),
        ("MOST_LINES", 3, b"item,rater1,rater2\np,1,1\nq,1,0\n"),
        ("MOST_FIELDS", 3, LIST.encode()),
        ("MOST_CELLS", 10, LIST.encode()),
    ],
    ids=range(7),
)
def test_limits_hold_after_unpacking(file, piped, monkeypatch, limit, value, content):
    assert read(file(content)).ayes.any()
    monkeypatch.setattr(limits, limit, value)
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
