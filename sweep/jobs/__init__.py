"""A study as a Ray Job, which runs on while the machine that sent it is off."""
