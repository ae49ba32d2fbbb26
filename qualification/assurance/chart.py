from collections.abc import Callable
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from django.utils.safestring import SafeString

from portal.dates import eastern_date
from portal.web.charts import Canvas, TimeAxis, draw, room_for, round_gap
from qualification.assurance.position import Position

_TOP, _BOTTOM, _MARGIN, _LINES = 40, 260, 30, 4
_BACK, _BEYOND = timedelta(days=180), timedelta(days=60)


def outlook_chart(position: Position) -> SafeString:
    start = position.now - _BACK
    moments = sorted({start, *(step.at for step in (*position.requirements, *position.collateral) if step.at > start)})
    days = eastern_date(start), eastern_date(max(moments[-1], position.now) + _BEYOND)
    gap = round_gap(max(max(position.required(at), position.posted(at)) for at in moments) / _LINES)

    def y(amount: Decimal | int) -> int:
        return _BOTTOM - int((_BOTTOM - _TOP) * amount / (gap * _LINES))

    levels = [(y(gap * line), f"${gap * line:,}") for line in range(_LINES + 1)]

    def lay_out(canvas: Canvas) -> dict[str, Any]:
        axis = TimeAxis(*days, room_for(label for _, label in levels), canvas.width - _MARGIN)

        def path(level: Callable[[datetime], Decimal]) -> str:
            steps = "".join(f"H{axis.x(eastern_date(at))}V{y(level(at))}" for at in moments)
            return f"M{axis.left} {y(level(start))}{steps}H{axis.right}"

        frame = {"axis": axis, "today": axis.x(eastern_date(position.now)), "bottom": _BOTTOM}
        return {"required": path(position.required), "posted": path(position.posted), **frame}

    return draw("assurance/outlook.html", lay_out, levels=levels, top=_TOP)
