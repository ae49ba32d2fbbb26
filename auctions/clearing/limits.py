"""Finds which limits make an auction impossible to clear."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from auctions.clearing.areas import Area
from auctions.clearing.program import Program
from portal.numbers import Fraction, to_mw


class Limit(NamedTuple):
    area: Area
    is_minimum: bool


def _shown(mw: Fraction | float) -> str:
    return f"{to_mw(Fraction(mw)):,} MW"


def _in_words(limit: Limit, system: Area) -> str:
    area = limit.area
    if area is system and area.minimum_mw == area.maximum_mw:
        return "the rule that cleared supply equals cleared demand"
    if area is system:
        return f"the system's minimum of {_shown(area.minimum_mw)}"
    if area not in system.parts:
        return f"the limit of {_shown(area.maximum_mw)} on the interface {area.name}"
    if limit.is_minimum:
        return f"the minimum of {_shown(area.minimum_mw)} in {area.name}"
    return f"the maximum of {_shown(area.maximum_mw)} in {area.name}"


def _program_with(system: Area, limits: Sequence[Limit]) -> Program:
    program = Program(system)
    for area in system.with_parts():
        least = area.minimum_mw if Limit(area, True) in limits else -inf
        program.limit(area, least, area.maximum_mw if Limit(area, False) in limits else inf)
    return program


def why_infeasible(system: Area) -> str:
    """Drops each limit without which it still cannot clear. Those that remain conflict."""
    limits = [
        Limit(area, is_minimum)
        for area in system.with_parts()
        for is_minimum, mw in ((True, area.minimum_mw), (False, area.maximum_mw))
        if mw not in (inf, -inf)
    ]
    for limit in limits.copy():
        others = [other for other in limits if other != limit]
        program = _program_with(system, others)
        if program.maximise(program.total([])) is None:
            limits = others
    words = " together with ".join(dict.fromkeys(_in_words(limit, system) for limit in reversed(limits)))
    if len(limits) > 1:
        return f"No choice of offers meets {words}."
    (area, is_minimum), program = limits[0], _program_with(system, [])
    program.maximise((1.0 if is_minimum else -1.0) * program.change[area])
    reach = _shown(area.held_mw + program.highs.val(program.change[area]))
    return f"No choice of offers meets {words}: the {'most' if is_minimum else 'least'} that it can have is {reach}."
