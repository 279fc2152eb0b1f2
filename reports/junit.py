"""A report as JUnit XML: one test case for each check. Undecided is an error, never a pass.

It keeps to junit-10.xsd, the schema by which the xUnit plugin of Jenkins accepts a file.
"""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from crowdpac.reports import standings, terminal, verdict
from crowdpac.spec.records import Report
from crowdpac.text import visible

ELEMENTS = {"failed": "failure", "undecided": "error", "not-run": "skipped"}
TOTALS = {"tests": "testcase", "failures": "*/failure", "errors": "*/error", "skipped": "*/skipped"}


def render(report: Report) -> str:
    root = Element("testsuites", name="crowdpac")
    suite = SubElement(root, "testsuite", name=report.implementation)
    suite.attrib |= {"timestamp": report.started, "time": _time(report.seconds)}
    properties = SubElement(suite, "properties")
    headline = ("Verdict", verdict.headline(report).words)
    for name, value in (headline, *verdict.caveats(report), *verdict.settings(report)):
        SubElement(properties, "property", name=name, value=value)

    for item in report.evidence:
        case = SubElement(suite, "testcase", classname=f"{item.subject}.{item.claim}")
        case.set("name", item.check)
        # Early reports did not record the time of a check, and none is made up for them.
        if item.seconds is not None or item.outcome == "not-run":
            case.set("time", _time(item.seconds or 0))
        if item.outcome == "passed":
            words = standings.of_evidence(item).words
            SubElement(case, "system-out").text = f"{item.kind}, {words}: {item.summary}"
        else:
            result = SubElement(case, ELEMENTS[item.outcome], message=item.summary)
            result.text = None if item.outcome == "not-run" else terminal.finding(item)
    if report.interrupted or report.verdict == "not-run":  # skipped cases alone would look green
        case = SubElement(suite, "testcase", classname="crowdpac", name="the run", time=_time(0))
        SubElement(case, "error", message=headline[1])

    totals = {name: str(len(suite.findall(path))) for name, path in TOTALS.items()}
    suite.attrib |= totals
    root.attrib |= {name: suite.attrib[name] for name in ("tests", "failures", "errors", "time")}
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{visible(tostring(root, "unicode"))}\n'


def _time(seconds: float) -> str:
    """The schema allows three decimals and no sign, though a clock can be set back in a run."""
    return f"{max(0, seconds):.3f}"
