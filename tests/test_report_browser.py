"""The page in a real browser. It runs no script itself, so a page around it takes the measures."""

import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from crowdpac.reports import files, stored

FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
    "--allow-file-access-from-files",  # so that the outer page may look into its frames
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
]
PROBE = """<!doctype html><body>
<iframe src="report.html" width="1200" height="800"></iframe>
<iframe src="report.html" width="360" height="800"></iframe>
<output></output>
<script>
onload = () => document.querySelector("output").textContent = JSON.stringify(
  [frames[0].document, frames[1].document].map(page => {
    const box = selector => page.querySelector(selector).getBoundingClientRect();
    const [printed, repaired] = page.querySelectorAll("#lemma-20 .version");
    const atFirst = {
      verdict: page.querySelector("h1").innerText.split("\\n").pop(),
      verdictOnFirstScreen: box(".verdict").bottom < 800,
      sideBySide: printed.offsetTop === repaired.offsetTop,
      subscriptIsLower: box("[open] msub > :last-child").top > box("[open] msub > *").top,
      plotsShown: [...page.images].filter(image => image.naturalWidth > 0).length,
    };
    page.querySelectorAll("details").forEach(details => details.open = true);
    const root = page.documentElement;
    return {...atFirst, scrollsSideways: root.scrollWidth > root.clientWidth};
  }));
</script>"""


def test_the_page_reads_well_on_a_desktop_and_on_a_phone(tmp_path):
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if browser is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("there is no chromium on PATH")
    report = stored.decode(Path(__file__).with_name("report_format_1.json").read_bytes())
    files.write_all(report, tmp_path)
    (probe := tmp_path / "probe.html").write_text(PROBE)
    command = [browser, *FLAGS, f"--user-data-dir={tmp_path}/profile", "--dump-dom", probe.as_uri()]
    result = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=180, check=True)
    measured = re.search("<output>(.+)</output>", result.stdout)
    assert measured, result.stderr
    everywhere = {
        "verdict": "Failed",
        "verdictOnFirstScreen": True,
        "subscriptIsLower": True,
        "plotsShown": 1,
        "scrollsSideways": False,
    }
    desktop, phone = json.loads(html.unescape(measured[1]))
    assert desktop == everywhere | {"sideBySide": True}
    assert phone == everywhere | {"sideBySide": False}
