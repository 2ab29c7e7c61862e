"""Tuning settings to a security target.

A search is a fixed function of its cases' results, and those are cached. So a search that was killed is
resumed by running it again from its first trial, which simulates nothing until it reaches new ground.
"""
