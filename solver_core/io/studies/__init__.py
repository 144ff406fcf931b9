"""Studies: a problem with the work done on it, in one file that every later release opens."""
