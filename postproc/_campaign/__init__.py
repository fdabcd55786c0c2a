"""What is made of a run directory's points: tables, grid studies, fits and the heating calculation."""
