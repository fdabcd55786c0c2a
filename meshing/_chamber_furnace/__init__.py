"""A chamber that heats a row of pipes from outside and inside (Kalachev et al.)."""
