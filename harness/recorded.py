"""Answers that a real crowd gave: read them, and replay them to an algorithm.

See docs/recorded-crowds.md. The modules named recorded_* are private.
"""

from crowdpac.harness.recorded_reading import read
from crowdpac.harness.recorded_records import Options, Recording
from crowdpac.harness.recorded_replay import ReplayCrowd

__all__ = ["Options", "Recording", "ReplayCrowd", "read"]
