"""Frozen, validated descriptions of a site, its EMS and its uncertainty."""
