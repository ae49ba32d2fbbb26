from settlement.bilaterals.kinds.base import Rules
from settlement.bilaterals.kinds.load import LoadRules, TerminationRules
from settlement.bilaterals.kinds.performance import PerformanceRules
from settlement.bilaterals.kinds.supplemental import SupplementalRules
from settlement.bilaterals.kinds.supply import AnnualRules, MonthlyRules, SeasonalRules
from settlement.bilaterals.models import Kind

RULES: dict[str, Rules] = {
    Kind.MONTHLY: MonthlyRules(),
    Kind.SEASONAL: SeasonalRules(),
    Kind.ANNUAL: AnnualRules(),
    Kind.LOAD: LoadRules(),
    Kind.TERMINATION: TerminationRules(),
    Kind.PERFORMANCE: PerformanceRules(),
    Kind.SUPPLEMENTAL: SupplementalRules(),
}
