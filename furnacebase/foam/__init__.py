"""OpenFOAM: finding it, and reading and writing its files."""
