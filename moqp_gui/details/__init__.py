"""The tabs below the plots: the plan as a chart and a table, allocation, and the solver."""
