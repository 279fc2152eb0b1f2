"""The evidence: one module for each claim or small group of claims."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent
