"""From bytes to text, in whichever encoding a spreadsheet chose."""

import codecs

MARKS = {  # UTF-32 comes first, because its mark starts with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def decoded(path: str, data: bytes, encoding: str | None, notes: list[str]) -> str:
    encoding = _marked(data) or encoding or _unmarked(path, data, notes)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise ValueError(f"--encoding: {encoding!r} is not a known text encoding.") from None
    except UnicodeDecodeError as error:
        raise _undecodable(path, error, f"this is not {encoding} text") from None
    # Without the end-of-file mark that `copy a.csv + b.csv` appends on Windows.
    return text.removesuffix("\x1a").lstrip("\ufeff")


def _marked(data: bytes) -> str | None:
    if data.startswith(codecs.BOM_UTF8):
        return "utf-8"
    return next((name for mark, name in MARKS.items() if data.startswith(mark)), None)


def _unmarked(path: str, data: bytes, notes: list[str]) -> str:
    head = data[:200]
    if head.count(0) > len(head) // 4:  # in UTF-16, every other byte of an ASCII header is 0
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        # Reading a mixture as either encoding would give one item two names.
        if not data.decode("utf-8", "ignore").isascii():
            raise _undecodable(path, error, "this is not UTF-8, though other lines are") from None
        notes.append(f"{path} is not UTF-8 and was read as Windows-1252; --encoding changes that.")
        return "cp1252"
    return "utf-8"


def _undecodable(path: str, error: UnicodeDecodeError, problem: str) -> ValueError:
    line = error.object[: error.start].count(b"\n") + 1
    return ValueError(
        f"{path}, line {line}: {problem}. Save the file as UTF-8, or name its --encoding."
    )
