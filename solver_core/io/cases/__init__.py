"""Dispatches from the power system test cases of MATPOWER and pglib-uc."""
