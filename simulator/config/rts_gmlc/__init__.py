"""Turns a folder in the RTS-GMLC format into a study."""
