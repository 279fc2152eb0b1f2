"""A report as JUnit XML: one test case for each check. Undecided is an error, never a pass."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from crowdpac.reports import standings, terminal, verdict
from crowdpac.reports.text import visible
from crowdpac.spec.records import Report

ELEMENTS = {"failed": "failure", "undecided": "error", "not-run": "skipped"}
TOTALS = {"tests": "testcase", "failures": "*/failure", "errors": "*/error", "skipped": "*/skipped"}


def render(report: Report) -> str:
    root = Element("testsuites", name="crowdpac")
    suite = SubElement(root, "testsuite", name=report.implementation)
    suite.attrib |= {"timestamp": report.started, "time": str(report.seconds)}
    properties = SubElement(suite, "properties")
    headline = ("Verdict", verdict.headline(report).words)
    for name, value in (headline, *verdict.caveats(report), *verdict.settings(report)):
        SubElement(properties, "property", name=name, value=value)

    for item in report.evidence:
        case = SubElement(suite, "testcase", classname=f"{item.subject}.{item.claim}")
        case.set("name", item.check)
        if item.outcome == "passed":
            words = standings.of_evidence(item).words
            SubElement(case, "system-out").text = f"{item.kind}, {words}: {item.summary}"
        else:
            result = SubElement(case, ELEMENTS[item.outcome], message=item.summary)
            result.text = None if item.outcome == "not-run" else terminal.finding(item)
    if report.interrupted or report.verdict == "not-run":  # skipped cases alone would look green
        case = SubElement(suite, "testcase", classname="crowdpac", name="the run")
        SubElement(case, "error", message=headline[1])

    totals = {name: str(len(suite.findall(path))) for name, path in TOTALS.items()}
    root.attrib |= totals
    suite.attrib |= totals
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{visible(tostring(root, "unicode"))}\n'
