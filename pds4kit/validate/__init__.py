"""Checks of labels, files, tables and membership, as NASA's validator makes them, and of the seismic content."""
