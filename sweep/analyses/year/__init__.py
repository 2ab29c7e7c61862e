"""A design over a whole year: its days, its screened totals, and their correction by weeks in full detail."""
