"""Application models that build a problem: dispatch and portfolio."""
