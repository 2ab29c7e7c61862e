"""Reading a data file, as it was given, into a regular series.

formats  ->  table  ->  records (times, numbers)  ->  regular (one step)  ->  cleaning

`preamble` finds what a file says of itself, and `known` has the formats and rules of the sources that are recognised.
What can be worked out is, and is noted. What could be read in two ways is refused, with the setting that decides it.
"""
