"""One module per command, each with a function `command`. Heavy imports stay inside that function."""
