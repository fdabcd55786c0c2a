"""A user's own mesh or gmsh script, with a role for each of its patches."""
