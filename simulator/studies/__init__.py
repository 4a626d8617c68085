"""Experiments on any system and record: those of Turk et al. (2020), `value`, and the files of `morrow scenarios`."""
