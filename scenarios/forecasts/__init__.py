"""Forecasts and their errors, learnt from the past."""
