"""One file for each kind of asset: its keys, its state, and its equations for the plan, scenarios and real time."""
