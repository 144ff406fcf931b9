"""Single solves, and explanations of their outcome."""
