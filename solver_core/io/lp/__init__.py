"""The LP format of CPLEX and Gurobi, with several objectives and quadratic terms."""
