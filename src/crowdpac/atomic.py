"""Replacing a file so that a reader finds the old one or the new one, never a part."""

import uuid
from pathlib import Path


def replace_file(path: Path, content: bytes) -> None:
    # Not from `tempfile`, whose files only their owner may read.
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None  # not the draft's name
    finally:
        draft.unlink(missing_ok=True)
