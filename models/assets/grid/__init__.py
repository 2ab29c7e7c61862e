"""The tie to a larger grid, with its prices and outages."""
