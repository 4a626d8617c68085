"""The ways of planning a day."""
