"""Dispatches and portfolios from spreadsheets: CSV files and workbooks."""
