"""How often a plant leaves its customers without power, for want of capacity or after a trip."""
