"""From a `Morning` to a `Schedule`."""
