"""What evidence is made with: the prover, certified arithmetic, exact laws, statistical tests."""
