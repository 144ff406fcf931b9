"""Shaping a problem in the window: its objectives, its limits, and why it may have no plan."""
