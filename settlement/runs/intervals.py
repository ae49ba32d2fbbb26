"""Keeps a run's five-minute figures, so that a line is explained without reading the whole market again."""

from collections.abc import Iterator
from datetime import datetime

from portal.numbers import Fraction
from portal.vocabulary import ResourceType
from settlement.rules.hours import is_on_peak
from settlement.rules.parameters import INTERVALS_PER_HOUR
from settlement.rules.performance import performance_rate
from settlement.rules.scores import IntervalScore, Scoring
from settlement.runs.models import IntervalFigures, Line


def interval_figures(scoring: Scoring) -> Iterator[IntervalFigures]:
    month, intervals = scoring.month, scoring.intervals
    about = {"starts": [start.isoformat() for start in intervals], "rate": str(performance_rate(month.period))}
    for zone in month.zones:
        ratios = (scoring.ratios.get((start, zone), "") for start in intervals)
        yield IntervalFigures(zone=zone, figures={**about, "ratios": list(map(str, ratios))})
    for name, series in scoring.series().items():
        resource = month.resources[name]
        figures = {
            **series._asdict(),
            "cso": str(month.positive_cso(name)),
            "on_peak_only": resource.type == ResourceType.ENERGY_EFFICIENCY,
        }
        yield IntervalFigures(zone=resource.zone, resource=name, figures=figures)


def saved_intervals(line: Line) -> tuple[list[IntervalScore], Fraction]:
    """The scores of the line's resource, and what one MW earns in one interval."""
    kept = IntervalFigures.objects.filter(run=line.run_id, zone=line.zone, resource__in=["", line.resource])
    found = dict(kept.values_list("resource", "figures"))
    zone, own = found[""], found[line.resource]
    provided, moved, cso = _by_interval(own["provided"]), _by_interval(own["moved"]), Fraction(own["cso"])
    scores = [
        IntervalScore(
            start, Fraction(provided.get(place, 0)) / own["per_mw"], cso, Fraction(ratio), Fraction(moved.get(place, 0))
        )
        for place, (start, ratio) in enumerate(
            zip(map(datetime.fromisoformat, zone["starts"]), zone["ratios"], strict=True)
        )
        if ratio and (is_on_peak(start) or not own["on_peak_only"])
    ]
    return scores, Fraction(zone["rate"]) / INTERVALS_PER_HOUR


def _by_interval(series: str) -> dict[int, str]:
    return {int(place): value for place, value in (pair.split(":") for pair in series.split())}
