"""The equations of the three networks."""
