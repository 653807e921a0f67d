"""Saved results. `formats` lists the kinds of file, each of which stores the one neutral `record`."""
