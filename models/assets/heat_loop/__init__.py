"""A loop that heats buildings from the generators, an electric boiler and an oil boiler."""
