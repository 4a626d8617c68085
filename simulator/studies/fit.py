"""The distributions behind the paper's generator (Turk et al., Fig. 1, 2 and 4)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import stats

from scenarios.base.arrays import Floats
from scenarios.drawing.bins import bin_of, fit_marginals
from scenarios.drawing.correlation import MIN_RAMP_SCALE, known_ramps, ramp_indicator
from scenarios.drawing.generator import GeneratorSettings
from scenarios.drawing.student import fit_student
from scenarios.records.record import View
from scheduler.schema.base import MAIN_RECORD
from simulator.errors import InputError
from simulator.report.figures import Chart, Trace
from simulator.studies.bench import Bench
from simulator.studies.findings import Findings, Sheet, SheetRow

BIN_CENTRES = (0.11, 0.87)  # the paper's bins 6 and 44 of 50
EPSILON_MINUTES = 15 * 2 ** np.arange(0, 10.1, 0.25)
TRIAL_DRAWS = 200
BARS = 50


def fit(bench: Bench) -> Findings:
    name = bench.config.system.wind_farms[0].record or MAIN_RECORD
    record = bench.records[name]
    settings = bench.config.scenarios
    forecast, actual = record.per_unit(record.start, record.end, record.step_minutes)
    ramps = known_ramps(actual)
    if not len(ramps) or not ramps.std():
        raise InputError(
            f"{record.source}: the measured wind never changes, so nothing can be fitted; check the record"
        )
    bench.progress("fit, distributions")
    samples = [
        (f"bin {number} of {settings.bins}", "Measured wind (per unit)", values, _level_fits(values))
        for number, values in _bins(forecast, actual, settings).items()
    ]
    samples.append(("ramps", f"Change in {record.step_minutes} minutes (per unit)", ramps, _ramp_fits(ramps)))
    rows: list[SheetRow] = [
        {"sample": sample, "values": len(values), "distribution": kind, "distance": _distance(values, fitted)}
        for sample, _, values, fits in samples
        for kind, fitted in fits.items()
    ]
    charts = [_density_chart(*each) for each in samples]

    curves: list[SheetRow] = []
    best: list[SheetRow] = []
    lines = []
    epsilons = EPSILON_MINUTES / record.step_minutes
    for day in bench.days:
        bench.progress(f"fit, {day.level} wind, epsilon")
        values = indicators(day.morning.history(name), epsilons, settings, np.random.default_rng(bench.config.seed))
        points: list[SheetRow] = [
            {**day.cells, "epsilon": float(epsilon), "indicator": float(value)}
            for epsilon, value in zip(epsilons, values, strict=True)
        ]
        curves += points
        best.append(points[int(values.argmin())])
        lines.append(Trace(day.title, epsilons, values, "points"))
    axis = f"Epsilon (steps of {record.step_minutes} minutes)"
    charts.append(Chart("Choice of epsilon", axis, "Indicator (1 / per unit)", lines, log_x=True))
    headings = {"sample": "Sample", "values": "Values", "distribution": "Distribution", "distance": "Distance"}
    sheets = [
        Sheet("fit", "Measured wind in two forecast bins, and its ramps", headings, rows),
        Sheet("fit-epsilon", "The best epsilon", {"day": "Day", "epsilon": "Epsilon", "indicator": "Indicator"}, best),
        Sheet("fit-epsilon-curve", "The indicator at each epsilon", {}, curves),
    ]
    notes = [
        "Distance is Kolmogorov and Smirnov's: the largest gap between the fitted and the measured distribution. "
        f"Bins and ramps take all of {record.source}.",
        "Epsilon counts the record's steps, and is fitted on the past. The paper accepts an indicator below 0.5.",
    ]
    return Findings("Distributions and epsilon (Fig. 1, 2 and 4)", sheets, charts, notes)


def indicators(view: View, epsilons: Floats, settings: GeneratorSettings, rng: np.random.Generator) -> Floats:
    """The paper's indicator at each epsilon, on the same noise."""
    past = view.forecast[: len(view.actual)]
    whole = ~np.isnan(past + view.actual)
    today = view.forecast[view.day]
    marginals = fit_marginals(past[whole], view.actual[whole], today, settings.bins, settings.min_bin_size)
    noise = rng.standard_normal((TRIAL_DRAWS, len(today)))
    indicator = ramp_indicator(known_ramps(view.actual), marginals, noise)
    return np.array([indicator(epsilon) for epsilon in epsilons])


def _bins(forecast: Floats, actual: Floats, settings: GeneratorSettings) -> dict[int, Floats]:
    """The paper's two, or the nearest that are well filled. They count from 1."""
    whole = ~np.isnan(forecast + actual)
    indices = bin_of(forecast[whole], settings.bins)
    sizes = np.bincount(indices)
    filled = np.flatnonzero(sizes >= min(settings.min_bin_size, sizes.max()))
    chosen = (filled[np.abs((filled + 0.5) / settings.bins - centre).argmin()] for centre in BIN_CENTRES)
    return {int(index) + 1: values for index in chosen if (values := actual[whole][indices == index]).std()}


def _level_fits(values: Floats) -> dict[str, Any]:
    """By moments, which unlike the likelihood allow values of exactly 0 and 1."""
    mean = values.mean()
    size = max(mean * (1 - mean) / values.var() - 1, 1e-6)
    return {"normal": stats.norm(mean, values.std()), "beta": stats.beta(mean * size, (1 - mean) * size)}


def _ramp_fits(ramps: Floats) -> dict[str, Any]:
    student = fit_student(ramps, MIN_RAMP_SCALE)
    others = {"normal": stats.norm, "logistic": stats.logistic, "extreme value": stats.gumbel_l}
    fits = {kind: family(*family.fit(ramps)) for kind, family in others.items()}
    return {"t location-scale": stats.t(student.freedom, student.location, student.scale), **fits}


def _distance(values: Floats, fitted: Any) -> float:
    return float(stats.ks_1samp(values, fitted.cdf, method="asymp").statistic)


def _density_chart(sample: str, axis: str, values: Floats, fits: Mapping[str, Any]) -> Chart:
    counts, edges = np.histogram(values, BARS, tuple(np.quantile(values, [0.001, 0.999])))
    points = np.linspace(edges[0], edges[-1], 201)[1:-1]
    bars = Trace("measured", (edges[1:] + edges[:-1]) / 2, counts / len(values) / np.diff(edges), "bars")
    curves = [Trace(kind, points, fitted.pdf(points)) for kind, fitted in fits.items()]
    return Chart(sample.capitalize(), axis, "Density (1 / per unit)", [bars, *curves])
