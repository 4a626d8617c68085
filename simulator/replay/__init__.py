"""The SimPy loop, settlement, and the workers that run it."""
