"""What the descriptions of assets and networks are made of: frozen, strict, and free of any optimisation."""
