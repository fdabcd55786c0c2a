"""The command line. It reaches the other packages only when a command runs, so `--help` starts at once."""
