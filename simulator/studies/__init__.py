"""The experiments of Turk et al. (2020), on any system and record."""
