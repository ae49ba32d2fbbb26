"""The kinds of settlement line, with each one's formula and tariff section, in the order of a statement."""

from dataclasses import dataclass, replace
from enum import StrEnum

from portal.vocabulary import Edition


class Item(StrEnum):
    FCA_PAYMENT = "fca_payment"
    RECONFIGURATION_PAYMENT = "reconfiguration_payment"
    BILATERAL_PAYMENT = "bilateral_payment"
    PEAK_ENERGY_RENT = "peak_energy_rent"
    EXPORT_CHARGE = "export_charge"
    RELIABILITY_PAYMENT = "reliability_payment"
    PERFORMANCE_PAYMENT = "performance_payment"
    STOP_LOSS = "stop_loss"
    PERFORMANCE_BALANCING = "performance_balancing"
    AVAILABILITY_PENALTY = "availability_penalty"
    AVAILABILITY_CREDIT = "availability_credit"
    DEMAND_PENALTY = "demand_penalty"
    DEMAND_INCENTIVE = "demand_incentive"
    RESPONSE_PAYMENT = "response_payment"
    DAY_AHEAD_PAYMENT = "day_ahead_payment"
    DAY_AHEAD_DEVIATION = "day_ahead_deviation"
    RESERVE_AVAILABILITY = "reserve_availability"
    RESERVE_PERFORMANCE = "reserve_performance"
    RESERVE_PENALTY = "reserve_penalty"
    COMMUNICATION_SUBSIDY = "communication_subsidy"
    RESPONSE_FEE = "response_fee"
    LOAD_CHARGE = "load_charge"
    DEMAND_PENALTY_CREDIT = "demand_penalty_credit"
    EXPORT_LOAD_CHARGE = "export_load_charge"
    EXPORT_CREDIT = "export_credit"
    RELIABILITY_CHARGE = "reliability_charge"
    TRANSFER_RIGHT = "transfer_right"
    TRANSFER_FUND = "transfer_fund"
    RESPONSE_CHARGE = "response_charge"
    COMMUNICATION_CHARGE = "communication_charge"
    RESERVE_AVAILABILITY_CHARGE = "reserve_availability_charge"
    RESERVE_PERFORMANCE_CHARGE = "reserve_performance_charge"
    COLLATERAL_FORFEIT = "collateral_forfeit"
    FORFEIT_CREDIT = "forfeit_credit"
    UNALLOCATED = "unallocated"


@dataclass(frozen=True)
class Rule:
    label: str
    section: str
    formula: str


_EACH_OBLIGATION = "MW × 1,000 × price, summed over the month's obligations from this source"
_COST_SHARE = "−(what the providers were paid) × your weight ÷ all weights"
_VARIANCE = "(Capacity Value − obligation) × 1,000 × price"

RULES = {
    Item.FCA_PAYMENT: Rule("Forward Capacity Auction payment", "III.13.7.1.1(a)", _EACH_OBLIGATION),
    Item.RECONFIGURATION_PAYMENT: Rule("Reconfiguration auction payment", "III.13.7.1.1(b)", _EACH_OBLIGATION),
    Item.BILATERAL_PAYMENT: Rule("Bilateral payment", "III.13.7.1.1(c)", _EACH_OBLIGATION),
    Item.PEAK_ENERGY_RENT: Rule(
        "Peak Energy Rent",
        "III.13.7.1.2.2",
        "−(the lower of: average monthly PER × (obligation − self-supply) × 1,000; "
        "the cap, obligation × 1,000 × clearing price)",
    ),
    Item.EXPORT_CHARGE: Rule(
        "Export charge",
        "III.13.7.1.3",
        "−(clearing price at the interface − clearing price at the resource) × exported MW × 1,000",
    ),
    Item.RELIABILITY_PAYMENT: Rule(
        "Payment for retention for reliability",
        "III.13.2.5.2.5.1",
        "(retained MW × 1,000 × its de-list bid, or its cost of service) − retained MW × 1,000 × clearing price",
    ),
    Item.PERFORMANCE_PAYMENT: Rule(
        "Capacity performance payment",
        "III.13.7.2.6",
        "(capacity provided − obligation × sum of balancing ratios + score bought − score sold) × rate ÷ 12",
    ),
    Item.STOP_LOSS: Rule(
        "Stop-loss",
        "III.13.7.3",
        "floor − protected amount. The floor is the higher of the monthly limit and "
        "(annual limit − earlier months), and at most zero",
    ),
    Item.PERFORMANCE_BALANCING: Rule(
        "Performance balancing",
        "III.13.7.4",
        "for each pool: amount shared by obligation × obligation ÷ obligations sharing it, "
        "as far as the stop-loss allows",
    ),
    Item.AVAILABILITY_PENALTY: Rule(
        "Availability penalty",
        "III.13.7.2.7.1.2",
        "−(annualized payment × penalty factor × (1 − availability score), for each Shortage Event), "
        "within the caps for a day, an outage over two months, the month and the period",
    ),
    Item.AVAILABILITY_CREDIT: Rule(
        "Availability credit", "III.13.7.2.7.1.4", "the zone's availability penalties × your weight ÷ all weights"
    ),
    Item.DEMAND_PENALTY: Rule("Demand resource penalty", "III.13.7.2.7.5.2", _VARIANCE),
    Item.DEMAND_INCENTIVE: Rule(
        "Demand resource incentive",
        "III.13.7.2.7.5.3",
        f"{_VARIANCE}. If the penalties fall short of that: the penalties × your variance ÷ all positive variances",
    ),
    Item.RESPONSE_PAYMENT: Rule(
        "Real-time response payment",
        "III.E.3 to III.E.5",
        "for each hour of an event: MWh reduced × the higher of the zonal price and the programme's minimum. "
        "The rest of a guaranteed two hours, and an audit, are paid at the minimum",
    ),
    Item.DAY_AHEAD_PAYMENT: Rule(
        "Day-ahead response payment", "III.E.2.3", "for each hour: MWh cleared × Day-Ahead Zonal Price"
    ),
    Item.DAY_AHEAD_DEVIATION: Rule(
        "Day-ahead response deviation",
        "III.E.2.3",
        "for each hour: (MWh reduced and not paid in an event − MWh cleared) × Real-Time Zonal Price",
    ),
    Item.RESERVE_AVAILABILITY: Rule(
        "Reserve pilot availability payment",
        "III.E.8.3.1",
        "(the lower of the contract amount and the last event's reduction) × hours × reserve price",
    ),
    Item.RESERVE_PERFORMANCE: Rule(
        "Reserve pilot performance payment",
        "III.E.8.3.2",
        "for each hour without a 30-minute event: MWh reduced × the higher of the zonal price and the strike price",
    ),
    Item.RESERVE_PENALTY: Rule(
        "Reserve pilot replacement energy penalty",
        "III.E.8.4.1",
        "for each hour that fell short: −(contract MWh − MWh reduced) × Real-Time Zonal Price",
    ),
    Item.COMMUNICATION_SUBSIDY: Rule(
        "Communication system subsidy",
        "III.E.7",
        "for each new installation, the lower of its share of the cost and rate × kW; and each large one's monthly fee",
    ),
    Item.RESPONSE_FEE: Rule(
        "Load response service fee", "III.E.1.1", "a non-participant's fee for twelve months, paid to the ISO"
    ),
    Item.LOAD_CHARGE: Rule(
        "Capacity load charge",
        "III.13.7.5",
        "−(Capacity Load Obligation × 1,000 × Net Regional Clearing Price) + rounding",
    ),
    Item.DEMAND_PENALTY_CREDIT: Rule(
        "Credit from demand resource penalties",
        "III.13.7.2.7.5.4",
        "(penalties − incentives) × your weight ÷ all weights",
    ),
    Item.EXPORT_LOAD_CHARGE: Rule(
        "Export charge to load",
        "III.13.7.2.2.A",
        "−(MW exported from the zone × 1,000 × its clearing price) × your weight ÷ all weights",
    ),
    Item.EXPORT_CREDIT: Rule("Export credit", "III.13.7.1.3", "export charges × your weight ÷ all weights"),
    Item.RELIABILITY_CHARGE: Rule(
        "Charge for resources retained for reliability",
        "III.13.2.5.2.5.1(c)",
        "−(the region's payments for retention) × your weight ÷ all weights",
    ),
    Item.TRANSFER_RIGHT: Rule(
        "Capacity Transfer Right",
        "III.13.7.5.3.1",
        "(clearing price on the importing side − clearing price on the exporting side) × MW × 1,000",
    ),
    Item.TRANSFER_FUND: Rule("Transfer rights fund", "III.13.7.5.3.2", "fund to share × your weight ÷ all weights"),
    Item.RESPONSE_CHARGE: Rule("Load response charge", "III.E.1.4", _COST_SHARE),
    Item.COMMUNICATION_CHARGE: Rule("Charge for communication subsidies", "III.E.7", _COST_SHARE),
    Item.RESERVE_AVAILABILITY_CHARGE: Rule("Charge for reserve pilot availability", "III.E.8.6.1", _COST_SHARE),
    Item.RESERVE_PERFORMANCE_CHARGE: Rule("Charge for reserve pilot performance", "III.E.8.6.2", _COST_SHARE),
    Item.COLLATERAL_FORFEIT: Rule(
        "Forfeited collateral", "III.13.1.9.2", "−(the amounts forfeited). They were drawn from your collateral"
    ),
    Item.FORFEIT_CREDIT: Rule(
        "Credit from forfeited collateral",
        "III.13.1.9.2.3",
        "collateral forfeited in the zone × your weight ÷ all weights",
    ),
    Item.UNALLOCATED: Rule(
        "Unallocated amount",
        "III.13.7 (by ruling)",
        "money that no rule places × your weight ÷ all weights",
    ),
}

# Where the 2009 rules number or word a shared line differently.
_UNDER_2009: dict[Item, dict[str, str]] = {
    Item.FCA_PAYMENT: {"section": "III.13.7.2.1.1(a)"},
    Item.RECONFIGURATION_PAYMENT: {"section": "III.13.7.2.1.1(b)"},
    Item.BILATERAL_PAYMENT: {"section": "III.13.7.2.1.1(c)"},
    Item.PEAK_ENERGY_RENT: {
        "section": "III.13.7.2.7.1.1.2",
        "formula": "−(the lower of: average monthly PER × (obligation − self-supply) × 1,000; "
        "the cap, auction payment + obligation taken on since × 1,000 × clearing price)",
    },
    Item.EXPORT_CHARGE: {"section": "III.13.7.2.2.A"},
    Item.EXPORT_CREDIT: {
        "section": "III.13.7.2.2.A",
        "formula": "export charges, to the resources and to their own zones' load, × your weight ÷ all weights",
    },
    Item.LOAD_CHARGE: {"section": "III.13.7.3"},
    Item.TRANSFER_RIGHT: {"section": "III.13.7.3.3.1"},
    Item.TRANSFER_FUND: {"section": "III.13.7.3.3.2"},
}


def rule_for(item: Item, edition: Edition) -> Rule:
    return replace(RULES[item], **_UNDER_2009.get(item, {})) if edition == Edition.RULES_2009 else RULES[item]
