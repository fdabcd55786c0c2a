"""What a record's inputs say of a point's likeness to others."""

from furnacebase.nested import Values, digest, lookup

SPEED_KEYS = ("velocity_m_s", "Re", "burners.power_kW", "burners.fuel_m3_h")


def family(inputs: Values) -> str:
    """Points of one family have the same shape and the same fields, so one can start from another."""
    model = inputs["model"]
    return digest([inputs["kind"], inputs["geometry"], model["turbulence"], model["buoyancy"]])


def level(inputs: Values) -> tuple[str, float, str]:
    """A family at one refinement. Its points share a mesh, unless the wall's first cell follows Re."""
    return family(inputs), inputs["mesh"]["resolution"], inputs["mesh"]["wall"]


def speed(inputs: Values) -> float:
    """1 for a user's case that names no velocity."""
    return next((value for key in SPEED_KEYS if (value := lookup(inputs, key))), 1.0)
