"""What happened, and what was known when."""
