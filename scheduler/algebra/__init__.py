"""The thin matrix layer: equations are written once, for one step, and expanded over steps and scenarios."""
