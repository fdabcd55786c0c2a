from pathlib import Path

import numpy as np
import pytest
from foamlib import FoamFile
from support.tiny_pipe import TINY_PIPE

from furnacebase.foam.dictionary import write_files
from furnacebase.reading.toml import with_overrides
from furnacefoam import InputError
from pyfoamtools._case.spec import point_spec
from pyfoamtools._point.mesh import check_mesh_request


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"kind": "straigt-pipe"}, "did you mean 'straight-pipe'"),
        ({"geometry.diametr_m": 1}, "geometry.diametr_m; did you mean 'diameter_m'"),
        ({"geometry.diameter_m": -1}, "geometry.diameter_m = -1"),
        ({"velocity_m_s": 10}, "exactly one of velocity_m_s and Re"),
        ({"Re": float("nan")}, "Re = nan"),
        ({"load.temperature_C": 100}, "must differ"),
        ({"model.turbulence": "LES"}, "'kOmegaSST'"),
        ({"model.turbulence": "kEpsilon", "mesh.wall": "resolved"}, "viscous sublayer"),
        ({"model.buoyancy": True, "model.density": "constant"}, "ideal-gas"),
        ({"gas.medium": "flue", "gas.fuel": {"coal": 1}}, "coal"),
        ({"mesh.resolution": 100}, "past the limit of 10,000"),
    ],
)
def test_bad_input_is_named(changes, words):
    with pytest.raises(InputError, match=words):
        spec = point_spec(with_overrides(TINY_PIPE, changes), source="a.toml", base=Path())
        check_mesh_request(spec, max_cells=10_000)


def test_foamlib_reads_what_we_write(tmp_path):
    vectors = np.arange(12.0).reshape(4, 3)
    field = {"FoamFile": {"class": "volVectorField"}, "internalField": vectors}
    write_files(tmp_path, {"0/U": field, "system/d": {"a": {"on": True, "v": (0.5, 1.0, 2.0), "w": "word"}}})
    assert np.array_equal(FoamFile(tmp_path / "0/U")["internalField"], vectors)
    read = FoamFile(tmp_path / "system/d")["a"]
    assert (read["on"], list(read["v"]), read["w"]) == (True, [0.5, 1, 2], "word")
