"""Which plant to build: a year of each design at equal security, priced over the project's life."""
