"""Reading what users write, and what we have stored."""
