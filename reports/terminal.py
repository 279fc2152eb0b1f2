from tabulate import tabulate

from crowdpac.spec.records import Evidence, Report


def header(implementation: str) -> str:
    return f"crowdpac: checking {implementation}"


def finding(evidence: Evidence) -> str:
    return f"{evidence.outcome}: {evidence.summary}\n{evidence.finding}"


def summary(report: Report) -> str:
    return str(tabulate([(claim.number, claim.status) for claim in report.claims]))
