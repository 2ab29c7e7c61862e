"""The questions that a study can be asked, and the statistics that answer them. Nothing here draws a picture."""
