import numpy as np
import pandas as pd
import pytest
from support.heating import CASES, SHAFT, SIGMA, SMALLEST, run, schedule
from support.synthetic_log import synthetic_log

from furnacefoam import load_correlations

EXAMPLE = CASES / "furnace-test.toml"
SECTIONS = [{"diameter_m": 0.5, "length_m": 2}, {"diameter_m": 1.0, "length_m": 3, "bore_m": 0.1}]
ROW = {"gas_C": 820, "surface_C": 788, "q_total_W_m2": 11466, "q_rad_W_m2": 4921}


def logged(folder, alpha, keys):
    """A test whose log is the heating.csv of a forging with this α."""
    ramp = schedule((0, 100), (8, 500), (14, 700), (21, 940))
    shared = {"material": "carbon", "sections": SECTIONS, **keys}
    surface = {"alpha_W_m2K": alpha, "emissivity": 0.7}
    heating = run(SMALLEST, {**shared, "schedule": ramp, "surface": surface}).tables["heating"]
    heating.to_csv(folder / "heating.csv", index=False)
    shared |= {"furnace": {"diameter_m": 3.5, "height_m": 11}} if keys else {}
    return {
        "kind": "furnace-test",
        "log": str(folder / "heating.csv"),
        "surface": {"emissivity": 0.7},
        **shared,
    }


def test_table_1_from_its_own_fluxes():
    summary = run({"kind": "furnace-test", "fluxes": [ROW]}).summary
    table = pd.DataFrame(summary["published"])
    assert list(table["alpha_rad_W_m2K"]) == pytest.approx([21.6, 81.1, 153.8], abs=0.05)
    assert list(table["alpha_conv_W_m2K"]) == pytest.approx([35.9, 150.4, 204.5], abs=0.05)
    assert list(table["C_W_m2K4"]) == pytest.approx([3.27, 3.15, 3.08], abs=0.005)
    assert summary["fluxes"][0]["alpha_conv_W_m2K"] == pytest.approx(204.5, abs=0.05)


def test_what_a_black_furnace_leaves_of_the_published_alpha():
    black = run({"kind": "furnace-test", "fluxes": [ROW]}).summary["published_sensitivity"][-1]
    assert black["alpha_conv_W_m2K"] == pytest.approx(358.3 - 283.5, abs=0.1)


def test_errors_against_monte_carlo():
    errors = {"gas_K": 1, "surface_K": 2, "emissivity": 0.05, "heat": 0.03}
    row = run({"kind": "furnace-test", "fluxes": [ROW], "errors": errors}).summary["fluxes"][0]
    gas, surface, emissivity, heat = (
        np.random.default_rng(1).normal(0, list(errors.values()), (200_000, 4)).T / 1.96
    )
    gas, surface = gas + 1093.15, surface + 1061.15
    alphas = (11466 * (1 + heat) - (0.5424 + emissivity) * SIGMA * (gas**4 - surface**4)) / (gas - surface)
    assert row["alpha_conv_error_W_m2K"] == pytest.approx(1.96 * alphas.std(), rel=0.02)


@pytest.mark.parametrize(("alpha", "keys"), [(10, {}), (60, {"furnace": SHAFT}), (200, {})])
def test_a_known_alpha_is_recovered_within_3_per_cent(tmp_path, alpha, keys):
    result = run(logged(tmp_path, alpha, keys))
    for table in ("intervals", "sections"):
        assert result.tables[table]["alpha_conv_W_m2K"].to_numpy() == pytest.approx(alpha, rel=0.03)
    assert result.summary["centre_misfit_K"] < 1


@pytest.mark.parametrize(("source", "columns"), [("gas", "furnace_C"), ("surface", "surface_.*")])
def test_a_thermocouples_offset_moves_alpha_by_its_stated_error(tmp_path, source, columns):
    test = logged(tmp_path, 60, {}) | {"errors": {f"{source}_K": 1}}
    before, log = run(test).tables["intervals"], pd.read_csv(test["log"]).filter(regex="time|furnace|surface")
    log[log.filter(regex=columns).columns] += 1
    log.to_csv(test["log"], index=False)
    moved = run(test).tables["intervals"]["alpha_conv_W_m2K"]
    assert list(abs(moved - before["alpha_conv_W_m2K"])) == pytest.approx(
        list(before[f"{source}_error_W_m2K"]), rel=0.05
    )


def test_the_papers_averaging_is_by_mass_and_at_mean_temperatures(tmp_path):
    result = run(logged(tmp_path, 60, {}))
    first, papers = result.tables["sections"][:2], result.summary["papers_averaging"][0]
    radiated = 0.7 * SIGMA * ((first["gas_C"] + 273.15) ** 4 - (first["surface_C"] + 273.15) ** 4)
    assert papers["q_total_W_m2"] == pytest.approx(np.average(first["q_total_W_m2"], weights=[0.5, 2.97]))
    assert papers["q_rad_W_m2"] == pytest.approx(np.average(radiated, weights=[1, 3]))


def test_the_examples_log_is_labelled_and_reproducible():
    shipped = (CASES / "furnace-test.csv").read_text()
    assert "SYNTHETIC" in shipped.splitlines()[0]
    made, kept = (np.loadtxt(text.splitlines()[2:], delimiter=",") for text in (synthetic_log(), shipped))
    assert made == pytest.approx(kept, abs=0.21)


def test_the_fit_finds_the_correlation_that_made_the_log(tmp_path):
    result = run(EXAMPLE)
    (tmp_path / "correlations.json").write_text(result.documents["correlations.json"])
    fitted, sections = load_correlations(tmp_path / "correlations.json")["all"], result.tables["sections"]
    assert fitted.n == pytest.approx(0.8, abs=0.01)
    assert fitted.nusselt(5e5, 0.7) == pytest.approx(0.03 * 5e5**0.8 * 0.7**0.43, rel=0.01)
    assert list(sections["alpha_conv_W_m2K"]) == pytest.approx(list(sections["compared_W_m2K"]), rel=0.01)
    surface = {"correlation": str(tmp_path), "velocity_m_s": 82}
    low, high = run(SMALLEST, {"surface": surface}).summary["sections"][0]["centre_band_C"]
    assert low < high


def test_the_fits_band_holds_a_systematic_error():
    """Without radiation, an error of the load's heat is the same error of every Nu."""
    errors = {"gas_K": 0, "surface_K": 0, "emissivity": 0}
    keys = {"surface.emissivity": 0, "exponent": 0.8}
    scatter, whole = (
        run(EXAMPLE, keys | {"errors": errors | {"heat": heat}}).summary["correlation"]["Nu_error"]
        for heat in (0, 0.2)
    )
    assert whole == pytest.approx(np.hypot(scatter, 0.2), rel=1e-3)


def test_convection_that_is_lost_in_its_error_is_not_fitted(tmp_path):
    result = run(logged(tmp_path, 1, {}), {"surface.velocity_m_s": 80})
    assert "correlation" not in result.summary
    assert "no convection is shown" in " ".join(result.warnings)
