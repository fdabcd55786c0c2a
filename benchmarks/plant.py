"""What the benchmarks of campaigns share: the plant, a small furnace, and the cost of a `run`."""

SMALL = {
    "shaft_height_m": 2.6,
    "tiers": 2,
    "lowest_tier_burners": 1,
    "turn_deg": 180,
    "tangent_radius_m": 0.6,
    "load_bottom_m": 0.4,
    "sections": [{"diameter_m": 1.0, "length_m": 1.0}, {"diameter_m": 0.6, "length_m": 0.8}],
}
"""Two tiers of the plant's shaft."""
