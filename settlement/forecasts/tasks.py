from datetime import datetime

from portal.dates import Month
from settlement.forecasts import panels, selectors, serializers, services
from settlement.forecasts.editions import both_editions
from settlement.rules.book import Account
from settlement.runs.calculations import Answer
from settlement.runs.models import Calculation
from settlement.runs.progress import month_reporter


@services.WHAT_IF.answered_by
def work_out_scenario(asked: Calculation, now: datetime) -> Answer:
    found = selectors.what_if(asked.asked_by, services.scenario_of(asked))
    return Answer(serializers.ResourceOutcomeSerializer(found, many=True).data, panels.what_if_panel(found))


@services.ESTIMATE.answered_by
def estimate_statement(asked: Calculation, now: datetime) -> Answer:
    month = Month(asked.subject)
    found = selectors.estimate(asked.asked_by, month, month_reporter(asked.job, month))
    return Answer(serializers.StatementEstimateSerializer(found).data, panels.estimate_panel(found))


@services.EDITIONS.answered_by
def compare_rules(asked: Calculation, now: datetime) -> Answer:
    month = Month(asked.subject)
    found = both_editions(asked.asked_by, month)
    by_account = found.by(lambda line: Account(line.participant, line.resource, line.zone, line.item))
    lines = [
        {**account._asdict(), **amounts._asdict(), "gain": amounts.gain} for account, amounts in by_account.items()
    ]
    result = serializers.EditionsSerializer({"notes": found.notes, "lines": lines}).data
    return Answer(result, panels.comparison_panel(asked.asked_by, month, found))
