"""Getting the results of cases: from the output folder if they are stored, and otherwise from the workers."""
