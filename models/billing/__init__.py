"""Monthly demand charges in the closed loop: the meter, the month's limit, and holding the peak."""
