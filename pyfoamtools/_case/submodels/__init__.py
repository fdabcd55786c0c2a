"""A module for each piece of physics. `base.py` has their hooks, and `../spec.py` lists them."""
