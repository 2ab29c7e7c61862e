"""Electric heating, and the storage heaters (electric thermal storage, ETS) that some of the heated homes have."""
