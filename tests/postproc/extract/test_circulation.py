"""Jets whose flow within any contour is known exactly."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from support.box_case import BoxCase

from furnacebase.contracts.mesh import Axis, Cylinder, Jet, Plane
from furnacebase.foam.case import FoamCase
from postproc._extract.circulation import circulation_ratios
from postproc._extract.flow import flow_tables, jet_sections

SPEED, WIDTH, SPREAD = 80.0, 0.08, 0.1
NOZZLE_FLOW = SPEED * math.pi * WIDTH**2 / 2
OPTIONS = {"threshold": 0.5, "length_m": None}


def speed(along, off_squared):
    """A Gaussian jet that keeps its momentum. Above a share t of its peak flows (1 − t)·π·b²·peak."""
    width = WIDTH + SPREAD * along
    return SPEED * WIDTH / width * np.exp(-off_squared / width**2)


def exact_ratio(along, threshold=0.5):
    return 2 * (1 - threshold) * (1 + SPREAD * along / WIDTH)


def straight(p, y=0.0):
    return speed(p[:, 0], (p[:, 1] - y) ** 2 + p[:, 2] ** 2)[:, None] * [1, 0, 0]


def bent(p):
    """The same jet along the unit circle about z, from (0, −1, 0). It passes on to the far side."""
    angle = np.arctan2(p[:, 0], -p[:, 1]) % (2 * math.pi)
    around = np.column_stack([np.cos(angle), np.sin(angle), 0 * angle])
    return speed(angle, (np.hypot(p[:, 0], p[:, 1]) - 1) ** 2 + p[:, 2] ** 2)[:, None] * around


def make(path, field, x, y, z, *, origin=(0, 0, 0), length=1.0, slab=None):
    box = BoxCase(path, x, y, z)
    inflow = NOZZLE_FLOW / (np.ptp(y) * np.ptp(z))
    box.field("U", field, on={"xmin": lambda p: np.tile([inflow, 0, 0], (len(p), 1))})
    jet = Jet(
        name="j", patch="xmin", origin=origin, direction=(1, 0, 0), diameter_m=0.1, length_m=length, slab=slab
    )
    return box, SimpleNamespace(jets=[jet], planes=[], axis=Axis(), fraction=1.0)


def round_jet(path, cells=40, field=straight, **options):
    across = np.linspace(-0.6, 0.6, cells + 1)
    return make(path, field, np.linspace(0, 1.1, 24), across, across, **options)


def ratio(box, mesh, **options):
    return circulation_ratios(FoamCase(box.path), "1", mesh, **(OPTIONS | options))["j"]


def test_round_jet_has_its_exact_entrainment_and_decay(tmp_path):
    _, mesh = round_jet(tmp_path, 61)
    tables = flow_tables(FoamCase(tmp_path), "1", mesh, **OPTIONS)
    jets = tables["jets"]
    assert jets.ratio.to_numpy() == pytest.approx(exact_ratio(jets.distance_m.to_numpy()), rel=0.02)
    assert jets.section_ratio[1:].to_numpy() == pytest.approx(exact_ratio(jets.distance_m[1:], 0), rel=0.005)
    assert jets.peak_velocity_m_s[1:].to_numpy() == pytest.approx(speed(jets.distance_m[1:], 0), rel=0.005)
    assert tables["circulation"].ratio[0] == pytest.approx(exact_ratio(0.5), rel=0.005)
    assert math.isnan(tables["circulation"].merged_at_m[0])


def test_error_falls_with_the_square_of_the_cell_size(tmp_path):
    coarse, fine = (abs(ratio(*round_jet(tmp_path / str(n), n)) / exact_ratio(0.5) - 1) for n in (20, 40))
    assert math.log2(coarse / fine) == pytest.approx(2, abs=0.3)


def test_threshold_and_length_are_options(tmp_path):
    found = ratio(*round_jet(tmp_path, 41), threshold=0.25, length_m=0.6)
    at_nozzle = (exact_ratio(0, 0.25) - 1) / 40
    assert found == pytest.approx(exact_ratio(0.3, 0.25) - at_nozzle, rel=0.01)


def test_bent_jet_is_followed_round_a_quarter_turn(tmp_path):
    nodes = np.linspace(0, 1.6, 49), np.linspace(-1.5, 1.5, 91), np.linspace(-0.5, 0.5, 32)
    slab = Cylinder(span_m=(-0.5, 0.5))
    _, mesh = make(tmp_path, bent, *nodes, origin=(0, -1, 0), length=math.pi / 2, slab=slab)
    tables = flow_tables(FoamCase(tmp_path), "1", mesh, **OPTIONS)
    jets, means = tables["jets"], tables["circulation"].iloc[0]
    assert np.hypot(jets.x_m, jets.y_m).to_numpy() == pytest.approx(1, abs=0.01)
    assert jets.iloc[-1][["x_m", "y_m", "z_m"]].tolist() == pytest.approx([1, 0, 0], abs=0.02)
    assert means.ratio == pytest.approx(exact_ratio(math.pi / 4), rel=0.015)
    assert jets.meridional_ratio[1:].to_numpy() == pytest.approx(
        exact_ratio(jets.distance_m[1:], 0), rel=0.015
    )


def test_a_faster_jet_that_the_plane_also_cuts_is_left_out(tmp_path):
    nodes = np.linspace(0, 1.1, 24), np.linspace(-0.5, 1.3, 73), np.linspace(-0.4, 0.4, 32)
    box, mesh = make(tmp_path, lambda p: straight(p) + 2 * straight(p, y=0.8), *nodes)
    assert ratio(box, mesh) == pytest.approx(exact_ratio(0.5), rel=0.015)


def test_a_slab_through_the_axis_halves_the_flow(tmp_path):
    box, mesh = round_jet(tmp_path, 41, slab=Cylinder(span_m=(0, 5)))
    assert ratio(box, mesh) == pytest.approx(exact_ratio(0.5) / 2 + 0.5 / 40, rel=0.015)


def test_a_jet_lost_in_a_fast_stream_takes_the_whole_slab_and_says_so(tmp_path):
    slab = Cylinder(span_m=(-0.31, 0.27))
    _, mesh = round_jet(tmp_path, 30, lambda p: np.add(straight(p), [50, 0, 0]), slab=slab)
    tables = flow_tables(FoamCase(tmp_path), "1", mesh, **OPTIONS)
    own = exact_ratio(1, 0) * (math.erf(0.31 / 0.18) + math.erf(0.27 / 0.18)) / 2
    assert tables["jets"].ratio.iloc[-1] == pytest.approx(50 * 1.2 * 0.58 / NOZZLE_FLOW + own, rel=0.002)
    assert 0.4 < tables["circulation"].merged_at_m[0] <= 0.55  # the peak is twice the stream at 0.48 m


def test_hot_gas_weighs_less(tmp_path):
    box, mesh = round_jet(tmp_path, 21)
    cold = ratio(box, mesh)
    box.field("T", lambda p: np.full(len(p), 600), on={"xmin": lambda p: np.full(len(p), 300)})
    (tmp_path / "constant/physicalProperties").write_text(
        "thermoType {equationOfState incompressiblePerfectGas;}"
    )
    assert ratio(box, mesh) == pytest.approx(cold / 2 + 0.5 / 40)


def test_a_jet_that_meets_a_wall_reports_the_length_reached(tmp_path):
    _, mesh = round_jet(tmp_path, 21, length=3.0)
    assert flow_tables(FoamCase(tmp_path), "1", mesh, **OPTIONS)["circulation"].length_m[0] == pytest.approx(
        1.05
    )


def test_exported_sections_are_the_half_width_discs(tmp_path):
    _, mesh = round_jet(tmp_path, 41)
    sections = jet_sections(FoamCase(tmp_path), "1", mesh, **OPTIONS).compute_cell_sizes()
    last = sections["Area"][sections["distance_m"] > 0.99].sum()
    assert last == pytest.approx(math.pi * 0.18**2 * math.log(2), rel=0.01)


def test_radial_profile_of_a_solid_rotation(tmp_path):
    nodes = np.linspace(-1, 1, 31)
    box = BoxCase(tmp_path, nodes, nodes, [0, 0.4, 1])
    box.field("U", lambda p: np.column_stack([-3 * p[:, 1], 3 * p[:, 0], 1 - p[:, 0] ** 2 - p[:, 1] ** 2]))
    planes = [Plane(name="tier", origin=(0, 0, 0.4), normal=(0, 0, 1))]
    mesh = SimpleNamespace(jets=[], planes=planes, axis=Axis(), fraction=1.0)
    rings = flow_tables(FoamCase(tmp_path), "1", mesh, **OPTIONS)["radial"].query("0.1 < radius_m < 0.9")
    assert rings.swirl_m_s.to_numpy() == pytest.approx(3 * rings.radius_m, rel=1e-3)
    assert rings.axial_m_s.to_numpy() == pytest.approx(1 - rings.radius_m**2, abs=3e-3)
    assert rings.fluid_share.to_numpy() == pytest.approx(1, abs=0.03)
