"""MPS and its dialects: QPS, .mop, and the multiobjective MPS of CPLEX and Gurobi."""
