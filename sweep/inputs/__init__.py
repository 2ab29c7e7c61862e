"""From a study's files, lists and built-in series to the profiles that a case needs."""
