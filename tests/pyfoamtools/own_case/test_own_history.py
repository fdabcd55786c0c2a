"""When a user's transient case counts as settled, on series whose ends and means are known."""

import math

import pytest
from support.strip import strip

from furnacebase.contracts.point import ZoneResult
from pyfoamtools._campaign.case_file import read_case_file
from pyfoamtools._own_case.history import History, Sample

pytestmark = pytest.mark.openfoam
OTHERS = dict.fromkeys(
    (name for name, field in ZoneResult.model_fields.items() if field.is_required()), math.nan
)


@pytest.fixture
def history(tmp_path):
    """Of α(t), written at every second of a run of 200 s, up to a time."""
    case = strip(tmp_path / "case", solver__end_time_s=200)
    case["case"]["set"]["system/fvSchemes:ddtSchemes/default"] = "Euler"
    spec = read_case_file(case, {}).spec({})

    def written(alpha, until):
        first = History(spec, tmp_path, 0)
        for time in range(1, until + 3):
            zone = OTHERS | {"zone": "all", "alpha_W_m2K": alpha(time), "heat_rate_W": 3 * alpha(time)}
            first.add(Sample(time=str(time), iteration=time, zones=[zone]))
        return History(spec, tmp_path, until)  # as a run does that has lost its last two times

    return written


def test_an_approach_has_settled_only_near_its_end(history):
    def alpha(time):
        return 50 + 30 * math.exp(-time / 10)

    assert "6 written times" in history(alpha, 5).objection()
    assert "still moves" in history(alpha, 50).objection()
    settled = history(alpha, 120)
    assert settled.objection() is None and settled.zones()[0].alpha_W_m2K == alpha(120)


def test_a_slow_rise_is_not_taken_for_its_end(history):
    assert "still moves" in history(lambda time: 50 * (1 + 2e-4 * time), 20).objection()


def test_a_swing_converges_by_its_average(history):
    swinging = history(lambda time: 50 + 10 * math.sin(time * 0.9), 200)
    (zone,) = swinging.zones()
    assert swinging.objection() is None and swinging.stretch
    assert abs(zone.alpha_W_m2K - 50) < zone.alpha_ci95_W_m2K < 1
    assert zone.heat_rate_W == pytest.approx(3 * zone.alpha_W_m2K)
    assert zone.alpha_scatter_W_m2K == pytest.approx(10 / math.sqrt(2), rel=0.02)
