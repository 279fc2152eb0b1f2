"""The claims as formal statements, with the models that they speak of and the facts they trust.

All of it is plain Python. The prover reads it as mathematics, with exact real numbers in place of
floats, and the tests run the models beside the reference.
"""
