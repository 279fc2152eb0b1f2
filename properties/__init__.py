"""The evidence: one file for each claim, and the contracts that judge any implementation."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent
