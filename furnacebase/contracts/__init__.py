"""What one stage hands to the next. Each is defined here alone."""
