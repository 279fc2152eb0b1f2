"""Judges as they really are, for `crowdpac bench`. Most of them break the paper's assumption."""
