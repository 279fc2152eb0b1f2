"""The user's X, in any form that scikit-learn takes: its rows, in blocks, and its fingerprint."""

import hashlib
import json
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.utils import _safe_indexing

BLOCK_CELLS = 2**22  # so many numbers are copied at a time
take = _safe_indexing  # public and documented, in spite of its name


def indexable(X: Any) -> Any:
    """X in a form whose rows can be picked. Frames keep their names, and sparse stays sparse."""
    if sparse.issparse(X):
        X = X.tocsr()
    elif not hasattr(X, "columns"):
        is_list = isinstance(X, list | tuple)
        # As objects, texts are not padded to the longest, and numbers beside them stay numbers.
        X = np.array(X, dtype=object) if is_list else np.asarray(X)
        if X.dtype == object and all(isinstance(cell, int | float | np.number) for cell in X.flat):
            X = X.astype(np.float64)
    documents = len(X.shape) == 1 and X.shape[0] and isinstance(X[0], str | dict)
    if 0 in X.shape or not (len(X.shape) >= 2 or documents):
        raise ValueError(
            "X must be a matrix or a data frame with rows and columns, or a list of texts; "
            f"got shape {X.shape}"
        )
    return X


def rows_per_block(X: Any) -> int:
    """A sparse matrix counts as dense, because a pipeline may make it so."""
    return max(256, BLOCK_CELLS // math.prod(X.shape[1:]))


def fingerprint(X: Any) -> str:
    """Names the shape, the column names and the values. Journals store it, so it must not change.

    It does not depend on the type that holds a number, nor on the index of a frame.
    """
    names = [str(name) for name in getattr(X, "columns", ())]
    digest = hashlib.sha256(json.dumps([X.shape, names]).encode())
    if sparse.issparse(X):
        X = X.astype(np.float64)  # a copy, as the next two lines work in place
        X.sum_duplicates()
        X.eliminate_zeros()
        columns: Iterable[Any] = [X.indptr, X.indices, X.data]
    elif names:
        columns = (take(X, place, axis=1) for place in range(len(names)))
    else:
        columns = X.reshape(len(X), -1).T
    for column in map(np.asarray, columns):
        if column.dtype.kind in "biuf":
            # Adding 0 gives -0.0 the bytes of 0.0, and a NaN may have any of many bit patterns.
            numbers = column.astype("<f8") + 0
            digest.update(np.where(np.isnan(numbers), np.nan, numbers).tobytes())
        else:
            digest.update(json.dumps([str(cell) for cell in column]).encode())
    return digest.hexdigest()
