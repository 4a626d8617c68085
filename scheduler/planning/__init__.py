"""The day-ahead problem, terminal values, nodal prices and the bound."""
