"""A month under both editions of the rules. Staff read every participant's figures, and a company only its own."""

from collections.abc import Mapping

from portal.accounts.models import Organisation, User
from portal.accounts.roles import PARTICIPANT_ROLES
from portal.dates import Month
from portal.errors import Refusal
from portal.market.models import Zone
from portal.numbers import NO_MONEY
from portal.web.blocks import Grid, Panel
from portal.web.templatetags.figures import money
from portal.wording import counted
from settlement.files.market import engine_input
from settlement.inputs.leads import led_by
from settlement.rules.comparison import Amounts, Comparison, compare_editions
from settlement.rules.errors import CannotSettle
from settlement.runs.models import STATEMENT_READERS
from settlement.runs.selectors import present_inputs

READERS = (*PARTICIPANT_ROLES, *STATEMENT_READERS)


def both_editions(user: User, month: Month) -> Comparison:
    user.require_role(*READERS)
    if not Zone.objects.filter(period=month.period).exists():
        raise Refusal({"month": f"The portal holds no market for {month.name}."})
    try:
        comparison = compare_editions(engine_input(present_inputs(month, resettling=True)), month)
    except CannotSettle as error:
        raise Refusal(
            {
                "month": str(error)
                if user.organisation.is_iso
                else f"The ISO has yet to load all the data for {month.name}."
            }
        ) from error
    return comparison if user.organisation.is_iso else comparison.of(user.organisation_id)


def _grid(title: str, heading: str, sums: Mapping[str, Amounts]) -> Grid:
    rows = [[name, *map(money, (*amounts, amounts.gain))] for name, amounts in sums.items()]
    return Grid(title, [heading, "2009 rules", "2018 rules", "Gain under 2018"], rows, [1, 2, 3])


def comparison_panel(user: User, month: Month) -> Panel:
    found = both_editions(user, month)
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
