"""The output folder: writing it, reading it and exporting it.

run.json    what was run, by which versions, in which format
cases/      the current study's results: one row a case, with the swept keys
cache/      every result ever computed here, by case_id; `cases/` can be rebuilt from it
traces/     one file for each traced case

Beside these are the answers of the last analysis, and the inputs of the day that a report draws.
"""
