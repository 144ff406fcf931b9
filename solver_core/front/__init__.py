"""The efficient front: weight mesh, refinement and error bound."""
