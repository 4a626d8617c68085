"""Experiments on any system and record: those of Turk et al. (2020), and the files of `morrow scenarios`."""
