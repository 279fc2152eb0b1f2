"""Machine-checked proofs: terms, the kernel, and the reading of Python as mathematics."""
