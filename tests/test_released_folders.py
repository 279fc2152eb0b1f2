"""Folders of commit 4ae1544 whose files are now read in another way."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from crowdpac.crowds.recorded import Options
from crowdpac.learning import FileCrowd, carry_over
from folders import paid, stop, votes


@pytest.mark.parametrize(
    ("name", "options", "added", "counted"),
    [
        ("rejected", None, "H0,cy,Rejected,0,no\nH0,di,Approved,0,yes\n", 2),
        ("rejected_without_workers", None, "H0,Rejected,0,no\nH0,Approved,0,yes\n", 1),
        ("worker_called_who", Options(columns={"worker": "who"}), "0,bo,no\n0,cy,no\n", 2),
        ("item_called_id", Options(columns={"item": "id"}), "0,cy,no\n", 2),
        ("worker_called_user", Options(ignore=["name"]), "0,u3,cy,no\n", 2),
    ],
)
def test_a_folder_of_the_release_keeps_each_answer_once(tmp_path, name, options, added, counted):
    """Commit 4ae1544 made these folders. It had counted rejected answers and repeats on row 0."""
    folder = shutil.copytree(Path(__file__).parent / "forms" / "folders" / name, tmp_path / name)
    rows, path = np.arange(4.0)[:, None], folder / "answers" / "a.csv"
    crowd = FileCrowd(folder, 0.2, options=options or Options())
    for text, new in (("", 0), ("", 0), (added, 1), ("", 1)):
        path.write_text(path.read_text() + text)
        assert paid(crowd, rows) == len(path.read_text().split()) - 1
        assert sum(votes(crowd)) == counted + new
    if "without" not in name:
        shutil.copy(path, path.with_name("0.csv"))
        stop(crowd, rows)
    else:
        carry_over(folder / "journal.jsonl")
    path.unlink()
    stop(crowd, rows)
    assert sum(votes(crowd)) == counted + 1


def test_a_file_that_was_deleted_before_the_upgrade_keeps_its_answers(tmp_path):
    name = "rejected_without_workers"
    folder = shutil.copytree(Path(__file__).parent / "forms" / "folders" / name, tmp_path / name)
    (folder / "answers" / "a.csv").unlink()
    for _ in range(2):
        crowd = FileCrowd(folder, 0.2)
        assert (paid(crowd, np.arange(4.0)[:, None]), votes(crowd)) == (2, (1, 1))


def test_rounds_that_the_release_saw_under_one_name_are_all_kept(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "forms/folders/rejected", tmp_path / "job")
    (folder / "answers" / "a.csv").write_text("item,worker,label\n0,bo,yes\n1,cy,no\n")
    crowd = FileCrowd(folder, 0.2)
    for _ in range(2):
        assert (paid(crowd, np.arange(4.0)[:, None]), votes(crowd)) == (3, (1, 2))


def test_a_file_of_the_release_opens_with_a_row_that_names_no_question(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "forms/folders/rejected", tmp_path / "job")
    (folder / "answers" / "a.csv").write_text("item,worker,label\n0,bo,yes\n,cy,\n")
    for _ in range(2):
        assert paid(FileCrowd(folder, 0.2), np.arange(4.0)[:, None]) == 2
