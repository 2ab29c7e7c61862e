"""What to expect of failures: how often, and for how long, the plant that is in service cannot meet the load."""
