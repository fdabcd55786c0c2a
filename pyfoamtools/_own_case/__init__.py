"""A user's OpenFOAM case as the template of a campaign's points."""
