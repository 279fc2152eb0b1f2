"""What is claimed: the interface, the formulas, the claims and the records of evidence."""

from crowdpac.spec.interface import Classifier, Counts, Crowd, Ids, Signs, Task
from crowdpac.spec.records import ClaimResult, Evidence, Finding, Report

__all__ = [
    "ClaimResult",
    "Classifier",
    "Counts",
    "Crowd",
    "Evidence",
    "Finding",
    "Ids",
    "Report",
    "Signs",
    "Task",
]
