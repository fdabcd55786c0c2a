"""A shape that is not meshed yet: STEP, IGES, BREP or STL."""
