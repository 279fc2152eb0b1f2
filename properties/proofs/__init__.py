"""The proofs of the statements in spec/formal, and the lemmas that they share."""
