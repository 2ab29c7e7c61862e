"""Equipment that is out of service: when it is, what the EMS knows of that, and how the plant rides through it."""
