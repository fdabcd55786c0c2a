"""Each reason for which a point does not count as converged, on made-up samples of the tiny furnace."""

import pytest
from support.tiny_furnace import TINY_FURNACE

from furnacebase.contracts.point import ZoneResult, read_conditions
from furnacebase.foam.case import FoamCase
from pyfoamtools._case.spec import point_spec
from pyfoamtools._case.writer import write_case
from pyfoamtools._point.mesh import build_mesh
from pyfoamtools._point.monitor import Monitor, Sample

pytestmark = [pytest.mark.openfoam, pytest.mark.xdist_group("monitor")]
STEADY = {"all": 10, "I": 10, "II": 10, "energy": 0, "mass": 0, "circulation": 10}
UNJUDGED = dict.fromkeys((name for name, field in ZoneResult.model_fields.items() if field.is_required()), 1)


def step(size):
    """Six samples with a mean of 10, whose middle third stands out by this fraction of it."""
    return [10 * (1 + size * (2 if third == 1 else -1) / 3) for third in (0, 0, 1, 1, 2, 2)]


@pytest.fixture(scope="module")
def objection(tmp_path_factory):
    """The verdict on a window of six samples, at solver.tolerance = 0.02."""
    folder = tmp_path_factory.mktemp("monitor")
    spec, case = point_spec(TINY_FURNACE, source="test", base=folder), folder / "case"
    mesh = build_mesh(spec, folder / "mesh")
    write_case(spec, folder / "mesh", case, version="v2412", start_from=None)
    monitor = Monitor(spec, mesh, read_conditions(case), FoamCase(case), 0)

    def sample(index, series):
        now = {name: values[index] if isinstance(values, list) else values for name, values in series.items()}
        return Sample(
            iteration=10 * (index + 1),
            zones=[UNJUDGED | {"zone": zone.name, "alpha_W_m2K": now[zone.name]} for zone in mesh.zones],
            energy_imbalance=now["energy"],
            mass_imbalance=now["mass"],
            residuals={},
            jets={jet.name: now["circulation"] for jet in mesh.jets if now["circulation"]},
        )

    def objection(changes, count=6):
        monitor.samples = [sample(index, STEADY | changes) for index in range(count)]
        return monitor.objection()

    return objection


def test_too_short_a_run(objection):
    assert objection({}, count=5) == "fewer iterations than solver.window = 60"
    assert objection({}) is None


@pytest.mark.parametrize(
    ("name", "allowed", "refused", "reason"),
    [
        ("all", step(0.019), step(0.021), "α of zone all still moves by 2.1%"),
        ("II", step(0.079), step(0.081), "α of zone II still moves by 8.1%"),
        ("energy", 0.019, 0.021, "the energy balance is open by 2.1% of the load's heat"),
        ("energy", [0.3, -0.3] * 3, -0.021, "the energy balance is open by 2.1% of the load's heat"),
        ("mass", 0.0009, 0.0011, "the mass balance is open by 0.11%"),
        ("circulation", step(0.079), step(0.081), "the circulation ratio still moves by 8.1%"),
        ("circulation", 10, [10] * 4 + [None] * 2, "too few samples of the circulation ratio"),
    ],
)
def test_each_limit(objection, name, allowed, refused, reason):
    assert objection({name: allowed}) is None
    assert objection({name: refused}) == reason
