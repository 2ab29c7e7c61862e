"""What really happens, second by second, when the EMS's orders meet the weather and the load."""
