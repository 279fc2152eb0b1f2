"""How large a file may be, also after it is unpacked, unnested or spread into single answers."""

MOST_BYTES = 250_000_000
MOST_LINES = 5_000_000
MOST_DEPTH = 100  # of lists and objects in JSON
MOST_FIELDS = 5_000  # distinct ones in JSON
MOST_CELLS = 100_000_000  # records times fields, since a record need not spell out its empty ones


def require_size(path: str, size: int, lines: int = 0) -> None:
    if size > MOST_BYTES or lines > MOST_LINES:
        raise ValueError(
            f"{path} is over the limit of {MOST_BYTES // 10**6} MB or {MOST_LINES:,} lines."
        )


def require_answers(path: str, answers: int) -> None:
    if answers > MOST_LINES:
        raise ValueError(
            f"{path} is over the limit of {MOST_LINES:,} answers, empty ones included."
        )


def require_fields(path: str, fields: int, records: int) -> None:
    if fields > MOST_FIELDS or fields * records > MOST_CELLS:
        raise ValueError(
            f"{path} is over the limit of {MOST_FIELDS:,} fields or {MOST_CELLS:,} cells."
        )
