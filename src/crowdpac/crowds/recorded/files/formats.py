"""Formats that are not read, known by how they start, so that the error can name them."""

import re

HEAD = 4096
BINARY = {
    rb"PK\x03\x04.*(xl/|opendocument\.spreadsheet)": "a workbook (xlsx or ods)",
    rb"PK\x03\x04.*word/": "a Word document",
    rb"PK(\x03\x04|\x05\x06)": "a zip archive or a workbook",
    rb"\xd0\xcf\x11\xe0": "an old Excel workbook or Office document",
    rb"\x1f\x8b": "another gzip file",
    rb"BZh\d1AY&SY": "a bzip2 archive",
    rb"\xfd7zXZ": "an xz archive",
    rb"\x28\xb5\x2f\xfd": "a Zstandard archive",
    rb"7z\xbc\xaf": "a 7z archive",
    rb"Rar!\x1a": "a RAR archive",
    rb".{257}ustar(\x00| {2}\x00)": "a tar archive",
    rb"PAR1[\x00-\x08\x15]": "a Parquet file",
    rb"ARROW1\x00|FEA1\x00|\xff\xff\xff\xff": "an Arrow or Feather file",
    rb"Obj\x01": "an Avro file",
    rb"SQLite format 3\x00": "an SQLite database",
    rb"\x80[\x02-\x05]|\([dl]p\d+\n": "a Python pickle",
    rb"\x93NUMPY": "a NumPy array",
    rb"\x89HDF": "an HDF5 file",
    rb"MATLAB \d\.\d MAT-file": "a MATLAB file",
    rb"RD[XA]\d\n|X\n\x00\x00\x00": "an R data file",
    rb"\$FL[23]@": "an SPSS file",
    rb"<stata_dta>": "a Stata file",
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "an image",
}
TEXT = {
    r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|table|meta|div)\b": "an HTML page",
    r"\s*<(\?xml|!--|[a-z][\w:.-]*(\s[^<>]*)?>\s*<)": "an XML document",
    r"(#.*\n)*# (data type: (soc|soi|toc|toi|cat|wmd)\b|number alternatives:)": "a PrefLib file",
    r"version https://git-lfs": "a Git LFS pointer, and not the data itself",
    r"(%.*\n|\s)*@relation\s": "an ARFF file",
    r"\s*```": "a Markdown code block",
    r'(\s*(#|//).*\n)+\s*(\[\s*)?\{\s*"': "JSON below a comment, which JSON does not allow",
    r"\{\\rtf": "an RTF document",
    r"(---\s+)?- \w+: .*\n +\w+: ": "a YAML document",
    r"\[?\s*\{'": "a Python literal, which is not JSON",
}
ADVICE = "Save the answers as a table in CSV, TSV or JSON."


def refuse_other_bytes(path: str, data: bytes) -> None:
    head = data[:HEAD]
    for start, what in BINARY.items():
        if re.match(start, head, re.DOTALL):
            raise ValueError(f"{path} is {what}. {ADVICE}")
    # In UTF-16 and UTF-32, the other alphabets use these bytes too.
    wide = head.startswith((b"\xff\xfe", b"\xfe\xff")) or head[:200].count(0) > len(head[:200]) // 4
    if not wide and len(re.findall(rb"[\x00-\x08\x0e-\x19]", head)) > 4 + len(head) // 50:
        raise ValueError(f"{path} is binary data of an unknown format. {ADVICE}")


def refuse_other_text(path: str, text: str) -> None:
    for start, what in TEXT.items():
        if re.match(start, text[:HEAD], re.IGNORECASE):
            raise ValueError(f"{path} is {what}. {ADVICE}")
