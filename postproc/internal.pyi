from ._campaign.figures import FIGURES as FIGURES, is_figure as is_figure, whole_load as whole_load
from ._campaign.findings import (
    remove_fits as remove_fits,
    write_fits as write_fits,
    write_results as write_results,
)
from ._campaign.fits import METHOD_KEYS as METHOD_KEYS
from ._campaign.heating import heat as heat
from ._campaign.outcomes import accuracy_summary as accuracy_summary, search_summary as search_summary
from ._campaign.surrogate import Prospects as Prospects
from ._extract.circulation import circulation_ratios as circulation_ratios
from ._extract.load import LoadSurface as LoadSurface
from ._extract.point import FOLDER as FOLDER, extract_point as extract_point
from ._extract.regions import within as within
from ._extract.settling import mean_interval as mean_interval, swings as swings, unsettled as unsettled
from ._extract.wall import wall_heat as wall_heat
from ._fit.api import Fit as Fit, fit as fit
from ._fit.compare import compare_tables as compare_tables, comparison_text as comparison_text
from ._fit.describe import (
    circulation as circulation,
    describe as describe,
    errors as errors,
    formula as formula,
    leading as leading,
    listing as listing,
    summary as summary,
)
from ._fit.export import export as export, export_points as export_points, stored_points as stored_points
from ._grid import GridConvergence as GridConvergence, grid_convergence as grid_convergence
from ._grid_band import Band as Band, mesh_band as mesh_band
from ._paraview.faces_picture import draw_faces as draw_faces
from ._paraview.mesh_picture import draw_mesh as draw_mesh
from ._post.api import post as post
from ._post.code import inspect as inspect, path_in_case as path_in_case
from ._post.load import OwnLoad as OwnLoad
from ._report.api import Report as Report, refresh as refresh, report as report
