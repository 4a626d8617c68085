"""The description of an energy system: frozen, strict, and free of any optimisation."""
