"""Expansions and bounds, by the method that suits a family: theorems, or the prover."""
