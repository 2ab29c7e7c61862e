"""Smart homes: homes whose appliances are scheduled against a tariff, and may be held under a demand cap."""
