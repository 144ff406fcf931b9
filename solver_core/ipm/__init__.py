"""The interior-point method: one analysis, many weights in lockstep."""
