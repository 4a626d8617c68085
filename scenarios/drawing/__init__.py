"""Scenario generators, reduction and scores."""
