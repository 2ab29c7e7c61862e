"""Screening: the same EMS and the same plant, with fewer plans and a sample of the seconds."""
