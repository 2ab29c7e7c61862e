"""Reading a data file, as it was given, into a regular series.

formats  ->  table  ->  records (times, numbers)  ->  regular (one step)  ->  cleaning

What can be worked out is, and is noted. What could be read in two ways is refused, with the setting that decides it.
"""
