"""Continuing a stored run, so that it ends as an unbroken one would."""
