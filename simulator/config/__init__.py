"""From YAML and flags to a checked `Config`."""
