"""The equations of each kind of asset, written once for the plan, every scenario and real time."""
