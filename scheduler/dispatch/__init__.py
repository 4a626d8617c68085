"""Real-time dispatch."""
