"""The examples in the README, in docs/ and in examples/ run, and the links lead somewhere."""

import re
import shlex
import sys
from functools import cache
from pathlib import Path

import pytest

from crowdpac.spec.legal import LEGAL

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PYTHON = shlex.quote(sys.executable)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@cache
def anchors(page):
    """Those that GitHub makes of the headings, and those that the page sets itself."""
    text = page.read_text("utf-8")
    titles = (re.sub(r"[^\w -]", "", title) for title in re.findall(r"^#+ (.*)", text, re.M))
    return {*(t.lower().replace(" ", "-") for t in titles), *re.findall(r'id="(.*?)"', text)}


def named(pages):
    return pytest.mark.parametrize("page", pages, ids=[page.name for page in pages])


@named([page for page in PAGES if page.parent.name != "generated" and blocks(page, "python")])
def test_python_examples_run(user, page):
    user.write("example.py", "\n".join(blocks(page, "python")))
    done = user.run(f"{PYTHON} example.py")
    assert done.returncode == 0, done.stderr


@named(PAGES)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text("utf-8")):
        target = page.parent / (path or page.name)
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


@pytest.mark.parametrize("function", LEGAL)
def test_the_table_of_legal_input_is_that_of_the_spec(function):
    section = (ROOT / "docs" / "validating.md").read_text("utf-8").partition("### Legal input")[2]
    row = next(line for line in section.splitlines() if f"`{function}`" in line)
    ranges = ", ".join(f"{name} {span}" for name, span in LEGAL[function].items())
    assert row.endswith(f"| {ranges} |")


def test_the_readme_quotes_the_real_report():
    (excerpt,) = re.findall(r"<!-- excerpt -->\n(.*?)\n\n", PAGES[0].read_text("utf-8"), re.S)
    sample = (ROOT / "docs" / "generated" / "sample-report.md").read_text("utf-8")
    unlinked = re.sub(r"\[([^]]+)\]\([^)]+\)", r"\1", sample)
    assert [row for row in excerpt.splitlines() if row not in unlinked] == []


def test_the_readmes_sort_passes_and_its_spoilt_version_does_not(user):
    (code,) = blocks(PAGES[0], "python")
    user.write("mine.py", code)
    assert user.run("crowdpac check mine.py").returncode == 0
    user.write("mine.py", code.replace("len(xs) ** 2", "1"))
    done = user.run("crowdpac check mine.py --only contract_sort.lying_crowds")
    assert done.returncode == 1
    assert "too few" in done.stdout


def test_the_tutorial_goes_from_a_wrong_sort_to_a_pass(user):
    page = ROOT / "docs" / "tutorial.md"
    (code,), edits = blocks(page, "python"), ["", *blocks(page, "diff")]
    exit_codes = []
    for edit, shown in zip(edits, blocks(page, "text"), strict=True):
        old, new = ("".join(re.findall(rf"^[ {sign}](.*\n)", edit, re.M)) for sign in "-+")
        assert old in code
        user.write("mine.py", code := code.replace(old, new, 1))
        done = user.run("crowdpac check mine.py")
        exit_codes.append(done.returncode)
        printed = " ".join(done.stdout.split())
        assert [part for part in shown.split("...") if " ".join(part.split()) not in printed] == []
    assert exit_codes == [1, 1, 0]


def test_the_commands_for_validating_run(user):
    page = ROOT / "docs" / "validating.md"
    commands = [line[2:] for block in blocks(page, "console") for line in block.splitlines()]
    for command in dict.fromkeys(c.replace("TARGET", "crowdpac_adapter.py") for c in commands):
        # test_entry_points.py runs the whole adapter.
        short = (
            " -k long_lists" if "pytest" in command else " --only majority" * ("check" in command)
        )
        done = user.run(command.partition("#")[0] + short)
        assert done.returncode == 0, command + done.stdout + done.stderr


def test_learning_digits(user):
    done = user.run(f"{PYTHON} {shlex.quote(str(ROOT / 'examples' / 'learn_digits.py'))}")
    figures = dict(re.findall(r"^(\w+) +([\d.,]+)", done.stdout.replace(",", ""), re.M))
    assert float(figures["error"]) <= 0.05
    assert 0 < int(figures["labels"]) < int(figures["comparisons"])
