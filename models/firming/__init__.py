"""A firm export from wind and a battery (Syed ch. 4): its two models of the day."""
