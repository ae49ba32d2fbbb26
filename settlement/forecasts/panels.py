"""Each forecast as its page shows it."""

from collections.abc import Mapping, Sequence

from portal.accounts.models import Organisation, User
from portal.dates import Month
from portal.numbers import NO_MONEY
from portal.web.blocks import Grid, Panel
from portal.web.templatetags.figures import money, mw
from portal.wording import counted
from settlement.billing import contents
from settlement.forecasts.selectors import Estimate, ResourceOutcome
from settlement.inputs.leads import led_by
from settlement.rules.comparison import Amounts, Comparison

MOST_AT_EACH_END = 100


def what_if_panel(found: Sequence[ResourceOutcome]) -> Panel:
    rows = [
        [
            row.name,
            mw(row.score_mw),
            *map(money, (row.payment, row.stop_loss, row.net, row.to_monthly_limit, row.to_annual_limit)),
        ]
        for row in found
    ]
    headings = [
        "Resource",
        "Score (MW)",
        "Payment",
        "Stop-loss",
        "Net",
        "To the monthly limit",
        "To the annual limit",
    ]
    note = "A distance is how much more the resource could lose, and is negative once the limit is passed."
    net = money(sum(row.net for row in found))
    text = f"The month's performance would net {net}, before the balancing, which depends on everyone else."
    return Panel("Result", text, grids=[Grid("Result", headings, rows, [*range(1, len(headings))], note)])


def estimate_panel(found: Estimate) -> Panel:
    by_item = contents.by_item((line.item, line.amount) for line in found.lines)
    sums = [[label, money(amount)] for label, amount in by_item.items()]
    lines = [[line.description, line.worked, money(line.amount)] for line in found.lines]
    grids = [Grid("By item", ["Item", "Amount"], sums, [1]), Grid("Lines", ["For", "Formula", "Amount"], lines, [2])]
    outcome = f"{'you would owe' if found.total < 0 else 'you would be paid'} {money(abs(found.total))}"
    return Panel(
        found.month.name, f"On the data so far, {outcome}. Interest and deposits are added at issue.", grids=grids
    )


def _grid(title: str, heading: str, sums: Mapping[str, Amounts]) -> Grid:
    rows = [[name, *map(money, (*amounts, amounts.gain))] for name, amounts in sums.items()]
    note = ""
    if len(rows) > 2 * MOST_AT_EACH_END:
        note = f"Of {len(rows):,}, the {MOST_AT_EACH_END} best off and the {MOST_AT_EACH_END} worst. The API has all."
        del rows[MOST_AT_EACH_END:-MOST_AT_EACH_END]
    return Grid(title, [heading, "2009 rules", "2018 rules", "Gain under 2018"], rows, [1, 2, 3], note)


def comparison_panel(user: User, month: Month, found: Comparison) -> Panel:
    by_item = found.by(lambda line: line.rule.label)
    if user.organisation.is_iso:
        companies = dict(Organisation.objects.values_list("pk", "name"))
        sums = found.by(lambda line: f"{companies[line.participant]} ({line.participant})")
        gains = [amounts.gain for amounts in sums.values() if amounts.gain > 0]
        text = f"The 2018 rules move {money(sum(gains))} to {counted(len(gains), 'participant')}, from those that lose."
        detail = _grid("By participant", "Participant", sums)
    else:
        gain = sum((amounts.gain for amounts in by_item.values()), NO_MONEY)
        change = f"{money(abs(gain))} {'worse' if gain < 0 else 'better'} off" if gain else "no better or worse off"
        text = f"Under the 2018 rules, you are {change}."
        names = {row.code: f"{row.name} ({row.code})" for row in led_by(user.organisation, month)}
        detail = _grid(
            "By resource or zone", "For", found.by(lambda line: names.get(line.resource, f"Load in {line.zone}"))
        )
    if found.notes:
        text += " That rests on the notes below, so neither column need match a statement."
    by_item |= found.by(lambda line: "In all")
    return Panel(month.name, text, grids=[_grid("By item", "Item", by_item), detail], warnings=found.notes)
