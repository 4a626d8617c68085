"""The whole system, and the equations of one step of it."""
