"""The default generator: bias, spread, shape and correlation of the forecast error, all learnt from the past."""
