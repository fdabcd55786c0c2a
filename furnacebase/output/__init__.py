"""Results, and their printed, drawn and written forms."""
