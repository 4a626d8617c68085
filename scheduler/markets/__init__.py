"""Bid curves, and how they clear."""
