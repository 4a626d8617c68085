"""From finished days to a verdict."""
