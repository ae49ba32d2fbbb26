"""A proposal's answers, in groups. `sections` says which of them each kind of project is asked."""

from django.core.validators import MaxValueValidator
from django.db import models

from portal.workflow import questions as ask
from qualification.existing.models import ExistingCapacity
from qualification.schedules.places import INTERFACES, LOAD_ZONES, MOST_LATER_PERIODS, Measure, Technology

MOST_INTERVENING_AREAS = 9


class SharedAnswers(models.Model):
    class CustomerStatus(models.TextChoices):
        PARTICIPANT = "participant", "Market Participant"
        APPLICANT = "applicant", "Has applied to be a Market Participant"
        NONE = "none", "Not yet an ISO customer"

    class InterconnectionStatus(models.TextChoices):
        REQUESTED = "requested", "Request submitted"
        FEASIBILITY_STUDY = "feasibility_study", "Feasibility study agreement executed"
        IMPACT_STUDY = "impact_study", "System impact study agreement executed"
        AGREEMENT = "agreement", "Interconnection Agreement executed"
        NOT_SUBJECT = "not_subject", "Not subject to the ISO's procedures"

    name = ask.line("project name")
    load_zone = ask.choice("Load Zone", LOAD_ZONES)
    address = ask.line("address or location")
    asset_id = ask.line("asset ID", "If the ISO has given it one.", longest=64)
    commercial_operation_on = ask.day("expected commercial operation", "No later than the first day of the period.")
    was_capacity_resource = ask.yes_no("has it ever had an obligation, or been paid as capacity?")

    contact_name = ask.line("project contact")
    contact_email = models.EmailField("contact email", blank=True)
    contact_phone = ask.line("contact phone", longest=40)
    customer_status = ask.choice("ISO customer status", CustomerStatus.choices)

    summer_mw = ask.mw("summer capacity")
    winter_mw = ask.mw("winter capacity")
    economic_minimum_mw = ask.mw("Economic Minimum Limit")
    technology = ask.choice("technology", Technology.choices)
    equipment = ask.text("equipment configuration")

    queue_position = ask.count("queue position", "That of your active Interconnection Request.")
    other_queue_positions = ask.line("other queue positions", "Those of any supporting Elective Transmission Upgrade.")
    interconnection_status = ask.choice("interconnection status", InterconnectionStatus.choices)
    interconnection_point = ask.line("point of interconnection")
    site_control_until = ask.day("site controlled until", "At least to the last day of the period.")

    financing_amount = ask.dollars("financing needed")
    financing_sources = ask.text("expected sources of financing")
    financing_on = ask.day("financing closes on")
    construction_on = ask.day(
        "substantial site construction", "When spending on site passes 20% of construction costs."
    )
    commissioning_on = ask.day("commissioning", "When the project will have shown its full performance.")

    wants_low_offer = ask.yes_no(
        "might you offer below the Offer Review Trigger Price?", "If so, saving adds the request for a lower price."
    )
    offer_floor = ask.price("lowest price that you ask to offer")
    is_rationable = ask.yes_no("may the offer clear in part?")
    rationing_mw = ask.mw("least that may clear", "Only if the offer may clear in part.")
    later_periods = models.PositiveSmallIntegerField(
        "further periods at the same obligation and price",
        null=True,
        blank=True,
        validators=[MaxValueValidator(MOST_LATER_PERIODS, "Elect at most %(limit_value)s (III.13.1.1.2.2.4).")],
        help_text=f"From 0 to {MOST_LATER_PERIODS}. The capacity cannot de-list in those periods.",
    )

    class Meta:
        abstract = True


class ExistingResourceAnswers(models.Model):
    existing = models.ForeignKey(
        ExistingCapacity,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="existing resource",
        help_text="It is listed once the ISO has notified its Qualified Capacity for the period.",
    )
    agreement_mw = ask.mw("capacity approved in its Interconnection Agreement")
    prior_mw = ask.mw("summer Qualified Capacity before the de-rating")
    derated_on = ask.day("de-rated since")
    investment = ask.dollars("investment", "From 2007 to the end of the period. Costs of reactivation count.")
    regulations = ask.text("regulations to be met, and permits to be obtained")
    shedding_plan = ask.text("how it will shed its obligation for the work", "Say so if it need not.")
    shedding_on = ask.day("sheds its obligation on")

    class Meta:
        abstract = True


class ImportAnswers(models.Model):
    class Backing(models.TextChoices):
        NEW_RESOURCE = "new_resource", "A single new External Resource"
        EXISTING_RESOURCES = "existing_resources", "Existing External Resources"
        CONTROL_AREA = "control_area", "An external Control Area"

    class Basis(models.TextChoices):
        ONE_YEAR = "one_year", "A one-year contract"
        MULTI_YEAR = "multi_year", "A multi-year contract"
        OWNERSHIP = "ownership", "Ownership or direct control of the resources"
        SYSTEM = "system", "The Control Area's support, with the priority of its own load"

    interface = ask.choice("interface", INTERFACES)
    backing = ask.choice("backed by", Backing.choices)
    control_area = ask.line("source Control Area")
    intervening_areas = ask.count("Control Areas crossed on the way", "0 from a neighbour.", MOST_INTERVENING_AREAS)
    adds_transmission = ask.yes_no("does it come with investment that raises New England's import capability?")
    upgrade_in_service = ask.yes_no("is the Elective Transmission Upgrade in commercial operation?")
    upgrade_request_mw = ask.mw("upgrade's request for capacity import service")
    import_basis = ask.choice("right to the capacity", Basis.choices)
    contract_mw = ask.mw("contract or committed capacity")
    contract_starts_on = ask.day("contract or commitment starts on")
    contract_ends_on = ask.day("contract or commitment ends on")
    delivery_plan = ask.text(
        "how the obligation will be met", "Name the resources. For any that you do not control, give their commitment."
    )

    class Meta:
        abstract = True


class DemandAnswers(models.Model):
    dispatch_zone = ask.line("Dispatch Zone")
    measure = ask.choice("type of measure", Measure.choices)
    description = ask.text("project description")
    facility_types = ask.line("types of facility")
    customer_classes = ask.line("customer classes and end uses")
    retail_rules_allow = ask.yes_no("do the customers' retail regulators let them take part in this market?")
    first_in_service_on = ask.day("first measure in service on")
    measure_life_ends_on = ask.day("earliest end of a Measure Life")
    largest_site_mw = ask.mw("largest reduction at one site")
    pnode = ask.line("Pnode of that site", longest=64)
    credit_contact = ask.line("credit or financial contact", "A name, with an email address or phone number.")
    experience = ask.text("your capability and experience")

    funding = ask.text(
        "source of funding", "Public benefits funds, private financing, or a plan and how past projects were paid for."
    )
    precision_percent = ask.percent("relative precision", "10 or less.")
    confidence_percent = ask.percent("confidence", "80 or more.")
    has_many_customers = ask.yes_no("will it have more than one customer?", "If so, saving adds the questions on them.")
    customer_market = ask.text("customer market")
    market_size = ask.count("estimated size of the market (customers)", most=99_999_999)
    marketing_plan = ask.text("how customers will be recruited")
    first_target_percent = ask.percent(
        "achieved by the first target date", "Five weeks before the auction after this one."
    )
    second_target_percent = ask.percent(
        "achieved by the second target date", "A year on. At 30 or less, a pipeline analysis is due on that date."
    )

    class Meta:
        abstract = True


class Findings(models.Model):
    """What is answered with a move: by staff, or by the sponsor once it is qualified."""

    deliverable_mw = ask.mw("capacity that it could deliver alone", "By the start of the period. 0 if none.")
    deliverable_winter_mw = ask.mw("the same in winter", "Blank if nothing limits its winter capacity.")
    facilities = ask.text("facilities needed, and the time to build them")
    overlap = ask.line("overlapping constraint", "Give the same name to each project that it limits.")
    overlap_mw = ask.mw("room on that constraint", "For all of those projects together.")

    monitor_floor = ask.price("New Resource Offer Floor Price", "The request, if its costs support it.")
    monitor_explanation = ask.text(
        "elements included and excluded", "It goes in the letter, and is public after the auction."
    )
    offer_reviewed_at = models.DateTimeField(null=True, editable=False)

    is_kept_out = ask.yes_no("is the overlap the reason?", "If so, the informational filing names the project.")
    accepted_summer_mw = ask.mw("summer capacity accepted")
    accepted_winter_mw = ask.mw("winter capacity accepted")

    renewable_mw = ask.mw("capacity elected")
    renewable_revenue = ask.text("its regulated, out-of-market source of revenue")
    renewable_standard = ask.line("standard that it meets", "Of its own state, as in effect on 1 January 2014.")

    cleared_mw = ask.mw("capacity that cleared")
    clearing_price = ask.price("clearing price", "Blank if nothing cleared.")

    class Meta:
        abstract = True


# Each group's fields, and the tables in `rows`.
QUESTIONS = [
    *(
        field.name
        for group in (SharedAnswers, ExistingResourceAnswers, ImportAnswers, DemandAnswers)
        for field in group._meta.fields
    ),
    *("permits", "components", "estimates", "offer_pairs"),
]
