"""Gaussian processes of a search's results, and the designs that they hold most promising."""

import math
from collections.abc import Callable, Collection, Sequence
from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.spatial.distance import cdist
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

from furnacebase.contracts.search import Search, Trial
from furnacebase.nested import Values

DRAWS = 400
CANDIDATES = 400
"""So many over the whole space, and half as many again near the best trial."""
NOISE = 0.003
"""Of a result, as a fraction: points stop a little short of their end, and each design has its own mesh."""
LIKELY = 0.1


class Surrogate:
    """The results that a search follows, over its ranges scaled to the unit cube."""

    def __init__(self, asked: Search, trials: Sequence[Trial]) -> None:
        self.asked = asked
        self.low, self.high = np.array(list(asked.vary.values())).T
        self.solved = [trial.figures for trial in trials if trial.figures]
        self.places = self.scaled([trial.design for trial in trials if trial.figures])
        self._models = {name: _Process(self.places, [f[name] for f in self.solved]) for name in asked.columns}

    def scaled(self, designs: Sequence[Values]) -> np.ndarray:
        values = np.array([[design[key] for key in self.asked.vary] for design in designs], float)
        return (values.reshape(-1, len(self.low)) - self.low) / (self.high - self.low)

    def band(self, column: str, places: np.ndarray) -> list[np.ndarray]:
        """The low end of the 95 % band, the prediction, and the high end."""
        model = self._models[column]
        mean, deviation = model.regressor.predict(places, return_std=True)
        return [model.restored(mean + side * 1.96 * deviation) for side in (-1, 0, 1)]

    def draws(self, places: np.ndarray, random: np.random.Generator) -> dict[str, np.ndarray]:
        """Possible results at all the places together: a row for each place."""
        drawn = {}
        for column, model in self._models.items():
            mean, covariance = model.regressor.predict(places, return_cov=True)
            root = np.linalg.cholesky(covariance + 1e-7 * np.eye(len(places)))
            drawn[column] = model.restored(
                mean[:, None] + root @ random.standard_normal((len(places), DRAWS))
            )
        return drawn


class _Process:
    """One result: a plane, and a smooth departure from it. A positive one is modelled by its logarithm."""

    def __init__(self, places: np.ndarray, results: Sequence[float]) -> None:
        self.positive = min(results) > 0
        values = np.log(results) if self.positive else np.array(results, float)
        size = 1.0 if self.positive else float(np.abs(values).max()) or 1.0
        # A few points that happen to agree must not make the whole space look flat.
        self.mean, self.scale = values.mean(), max(values.std(), 0.03 * size)
        lengths = kernels.Matern(np.full(places.shape[1], 0.6), (0.05, 10), nu=2.5)
        kernel = kernels.ConstantKernel(1.0, (1e-3, 1e3)) * lengths + kernels.DotProduct(1.0, "fixed")
        self.regressor = GaussianProcessRegressor(
            kernel, alpha=(NOISE * size / self.scale) ** 2, optimizer=_most_probable
        ).fit(places, (values - self.mean) / self.scale)

    def restored(self, values: np.ndarray) -> np.ndarray:
        values = self.mean + self.scale * values
        return np.exp(values) if self.positive else values


def _most_probable(
    cost: Callable[..., Any], start: np.ndarray, bounds: np.ndarray
) -> tuple[np.ndarray, float]:
    """The kernel's parameters, with a prior about their start: a handful of points cannot fix them alone."""
    precision = np.array([0.5, *[2.0] * (len(start) - 1)])

    def penalised(theta: np.ndarray) -> tuple[float, np.ndarray]:
        value, gradient = cost(theta)
        return value + precision @ (theta - start) ** 2 / 2, gradient + precision * (theta - start)

    found = minimize(penalised, start, jac=True, bounds=bounds, method="L-BFGS-B")
    return found.x, found.fun


class Prospects:
    """Candidates in the order of their expected gain over the trials, and over those taken before them."""

    def __init__(self, asked: Search, trials: Sequence[Trial], whole: Collection[str]) -> None:
        self.asked, self.model = asked, Surrogate(asked, trials)
        random = np.random.default_rng([asked.seed, len(trials)])
        losses = np.array([asked.loss(figures) for figures in self.model.solved])
        self.size = 1.0 if asked.target else float(abs(losses.min())) or float(np.ptp(losses)) or 1.0
        self.ceiling = losses.max() / self.size + 0.1
        scores = [float(self._score(figures)) for figures in self.model.solved]
        self.designs = self._candidates(self.model.places[np.argmin(scores)], whole, trials, random)
        self.places = self.model.scaled(self.designs)
        self.scores = (
            self._score(self.model.draws(self.places, random)) if self.designs else np.zeros((0, DRAWS))
        )
        self.record, self.records = min(scores), np.full(DRAWS, min(scores))
        self.failed = self.model.scaled([trial.design for trial in trials if not trial.figures])
        self.open = np.ones(len(self.designs), bool)

    def are_exhausted(self) -> bool:
        """Whether enough points are solved to trust that no design is likely to gain `tolerance`."""
        if len(self.model.solved) < 2 * len(self.asked.vary) + 3 or self.record > self.ceiling:
            return False
        tolerance = self.asked.tolerance
        wanted = max(self.record - tolerance, tolerance) if self.asked.target else self.record - tolerance
        return bool((self.scores[self._chances() > 0.5] < wanted).any(axis=0).mean() < LIKELY)

    def best(self) -> Values | None:
        if not self.open.any():
            return None
        gains = np.maximum(self.records - self.scores, 0).mean(axis=1)
        # Where nothing is to be gained, it is the design farthest from the others.
        others = np.vstack([self.model.places, self.failed, self.places[~self.open]])
        gains = (gains + 1e-9 * cdist(self.places, others).min(axis=1)) * self._chances() ** 2
        self.last = int(np.argmax(np.where(self.open, gains, -1)))
        return self.designs[self.last]

    def settle(self, *, taken: bool) -> None:
        """Say whether the last design will be solved, or is impossible."""
        self.open[self.last] = False
        if taken:
            self.records = np.minimum(self.records, self.scores[self.last])
        else:
            self.failed = np.vstack([self.failed, self.places[self.last]])

    def _score(self, figures: dict[str, Any]) -> Any:
        """Less is better, and any design within the limits is better than all outside."""
        excess, loss = self.asked.excess(figures), self.asked.loss(figures) / self.size
        return np.where(excess > 0, self.ceiling + excess, np.minimum(loss, self.ceiling))

    def _chances(self) -> np.ndarray:
        """That each candidate converges, by its nearness to the designs that did and did not."""
        good, bad = (
            ((cdist(self.places, known) + 1e-6) ** -4).sum(axis=1)
            for known in (self.model.places, self.failed)
        )
        return good / (good + bad)

    def _candidates(
        self, best: np.ndarray, whole: Collection[str], trials: Sequence[Trial], random: np.random.Generator
    ) -> list[Values]:
        """Some lie on the faces and corners, as best designs often do. Their values are rounded."""
        reach = 10 ** random.uniform(-2, -0.5, (CANDIDATES // 2, 1))
        near = best + reach * random.standard_normal((len(reach), len(best)))
        places = np.vstack([random.uniform(-0.15, 1.15, (CANDIDATES, len(best))), near])
        columns = []
        for (key, (low, high)), shares in zip(self.asked.vary.items(), places.T, strict=True):
            decimals = 0 if key in whole else 3 - math.floor(math.log10(high - low))
            values = (low + (high - low) * shares).round(decimals).clip(low, high)
            columns.append(values.astype(int if key in whole else float).tolist())
        tried = {tuple(trial.design[key] for key in self.asked.vary) for trial in trials}
        rows = [row for row in dict.fromkeys(zip(*columns, strict=True)) if row not in tried]
        return [dict(zip(self.asked.vary, row, strict=True)) for row in rows]
