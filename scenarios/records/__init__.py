"""A series with its forecast, its gaps and quality, and what was known when."""
