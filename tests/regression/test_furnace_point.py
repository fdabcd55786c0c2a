"""Regression values: one coarse point of the ten-tier furnace, from our own code. They validate nothing."""

import pytest

import furnacefoam

ALPHA_W_M2K, CIRCULATION_RATIO = 6.131, 7.435
"""As OpenFOAM v2412 gave them. Every release is held to them, within 1 %."""


@pytest.mark.openfoam
def test_alpha_and_circulation_keep_their_regression_values(tmp_path):
    point = {"kind": "vertical-furnace", "velocity_m_s": 82, "mesh": {"resolution": 0.25}}
    whole = furnacefoam.run(
        point | {"geometry": {"tangent_radius_m": 0.56}}, tmp_path, cores=1, report=False
    ).results.iloc[0]
    assert whole.status == "converged"
    assert whole.alpha_W_m2K == pytest.approx(ALPHA_W_M2K, rel=0.01)
    assert whole.circulation_ratio == pytest.approx(CIRCULATION_RATIO, rel=0.01)
