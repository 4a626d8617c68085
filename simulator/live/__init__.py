"""One day's schedule, made ahead of the day with the backtest's own code."""
