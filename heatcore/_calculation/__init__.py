"""What the models share: the tables of their inputs, and the search for the shortest ramp."""
