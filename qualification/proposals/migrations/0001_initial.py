import uuid
from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import portal.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("entries", "0001_initial"),
        ("existing", "0001_initial"),
        ("market", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Project",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, verbose_name="project name")),
                (
                    "company",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Proposal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("answers_version", models.PositiveIntegerField(default=1, editable=False)),
                ("request_key", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("created_at", models.DateTimeField(editable=False)),
                ("state_since", models.DateTimeField(editable=False)),
                ("submitted_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name", models.CharField(blank=True, max_length=200, verbose_name="project name")),
                (
                    "load_zone",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("me", "Maine"),
                            ("nh", "New Hampshire"),
                            ("vt", "Vermont"),
                            ("ct", "Connecticut"),
                            ("ri", "Rhode Island"),
                            ("sema", "Southeast Massachusetts"),
                            ("wcma", "West-Central Massachusetts"),
                            ("nema", "Northeast Massachusetts and Boston"),
                        ],
                        max_length=32,
                        verbose_name="Load Zone",
                    ),
                ),
                ("address", models.CharField(blank=True, max_length=200, verbose_name="address or location")),
                (
                    "asset_id",
                    models.CharField(
                        blank=True, help_text="If the ISO has given it one.", max_length=64, verbose_name="asset ID"
                    ),
                ),
                (
                    "commercial_operation_on",
                    models.DateField(
                        blank=True,
                        help_text="No later than the first day of the period.",
                        null=True,
                        validators=[portal.fields.validate_year],
                        verbose_name="expected commercial operation",
                    ),
                ),
                (
                    "was_capacity_resource",
                    models.BooleanField(
                        blank=True, null=True, verbose_name="has it ever had an obligation, or been paid as capacity?"
                    ),
                ),
                ("contact_name", models.CharField(blank=True, max_length=200, verbose_name="project contact")),
                ("contact_email", models.EmailField(blank=True, max_length=254, verbose_name="contact email")),
                ("contact_phone", models.CharField(blank=True, max_length=40, verbose_name="contact phone")),
                (
                    "customer_status",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("participant", "Market Participant"),
                            ("applicant", "Has applied to be a Market Participant"),
                            ("none", "Not yet an ISO customer"),
                        ],
                        max_length=32,
                        verbose_name="ISO customer status",
                    ),
                ),
                (
                    "summer_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="summer capacity (MW)",
                    ),
                ),
                (
                    "winter_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="winter capacity (MW)",
                    ),
                ),
                (
                    "economic_minimum_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="Economic Minimum Limit (MW)",
                    ),
                ),
                (
                    "technology",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("combined_cycle", "Combined cycle"),
                            ("combustion_turbine", "Combustion turbine"),
                            ("onshore_wind", "Onshore wind"),
                            ("offshore_wind", "Offshore wind"),
                            ("solar", "Solar"),
                            ("hydro", "Hydro"),
                            ("storage", "Storage"),
                            ("other", "Other"),
                        ],
                        max_length=32,
                        verbose_name="technology",
                    ),
                ),
                (
                    "equipment",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="equipment configuration",
                    ),
                ),
                (
                    "queue_position",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="That of your active Interconnection Request.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(999999)],
                        verbose_name="queue position",
                    ),
                ),
                (
                    "other_queue_positions",
                    models.CharField(
                        blank=True,
                        help_text="Those of any supporting Elective Transmission Upgrade.",
                        max_length=200,
                        verbose_name="other queue positions",
                    ),
                ),
                (
                    "interconnection_status",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("requested", "Request submitted"),
                            ("feasibility_study", "Feasibility study agreement executed"),
                            ("impact_study", "System impact study agreement executed"),
                            ("agreement", "Interconnection Agreement executed"),
                            ("not_subject", "Not subject to the ISO's procedures"),
                        ],
                        max_length=32,
                        verbose_name="interconnection status",
                    ),
                ),
                (
                    "interconnection_point",
                    models.CharField(blank=True, max_length=200, verbose_name="point of interconnection"),
                ),
                (
                    "site_control_until",
                    models.DateField(
                        blank=True,
                        help_text="At least to the last day of the period.",
                        null=True,
                        validators=[portal.fields.validate_year],
                        verbose_name="site controlled until",
                    ),
                ),
                (
                    "financing_amount",
                    portal.fields.MoneyField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="financing needed ($)",
                    ),
                ),
                (
                    "financing_sources",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="expected sources of financing",
                    ),
                ),
                (
                    "financing_on",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[portal.fields.validate_year],
                        verbose_name="financing closes on",
                    ),
                ),
                (
                    "construction_on",
                    models.DateField(
                        blank=True,
                        help_text="When spending on site passes 20% of construction costs.",
                        null=True,
                        validators=[portal.fields.validate_year],
                        verbose_name="substantial site construction",
                    ),
                ),
                (
                    "commissioning_on",
                    models.DateField(
                        blank=True,
                        help_text="When the project will have shown its full performance.",
                        null=True,
                        validators=[portal.fields.validate_year],
                        verbose_name="commissioning",
                    ),
                ),
                (
                    "wants_low_offer",
                    models.BooleanField(
                        blank=True,
                        help_text="If so, saving adds the request for a lower price.",
                        null=True,
                        verbose_name="might you offer below the Offer Review Trigger Price?",
                    ),
                ),
                (
                    "offer_floor",
                    portal.fields.CapacityPriceField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="lowest price that you ask to offer ($/kW-month)",
                    ),
                ),
                (
                    "is_rationable",
                    models.BooleanField(blank=True, null=True, verbose_name="may the offer clear in part?"),
                ),
                (
                    "rationing_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        help_text="Only if the offer may clear in part.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="least that may clear (MW)",
                    ),
                ),
                (
                    "later_periods",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="From 0 to 6. The capacity cannot de-list in those periods.",
                        null=True,
                        validators=[
                            django.core.validators.MaxValueValidator(
                                6, "Elect at most %(limit_value)s (III.13.1.1.2.2.4)."
                            )
                        ],
                        verbose_name="further periods at the same obligation and price",
                    ),
                ),
                (
                    "agreement_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="capacity approved in its Interconnection Agreement (MW)",
                    ),
                ),
                (
                    "prior_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="summer Qualified Capacity before the de-rating (MW)",
                    ),
                ),
                (
                    "derated_on",
                    models.DateField(
                        blank=True, null=True, validators=[portal.fields.validate_year], verbose_name="de-rated since"
                    ),
                ),
                (
                    "investment",
                    portal.fields.MoneyField(
                        blank=True,
                        help_text="From 2007 to the end of the period. Costs of reactivation count.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="investment ($)",
                    ),
                ),
                (
                    "regulations",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="regulations to be met, and permits to be obtained",
                    ),
                ),
                (
                    "shedding_plan",
                    models.TextField(
                        blank=True,
                        help_text="Say so if it need not.",
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="how it will shed its obligation for the work",
                    ),
                ),
                (
                    "shedding_on",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[portal.fields.validate_year],
                        verbose_name="sheds its obligation on",
                    ),
                ),
                (
                    "interface",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("new_york_ac", "New York AC ties"),
                            ("cross_sound", "Cross-Sound Cable"),
                            ("phase_ii", "Phase I/II"),
                            ("highgate", "Highgate"),
                            ("new_brunswick", "New Brunswick ties"),
                            ("elective_upgrade", "An Elective Transmission Upgrade"),
                        ],
                        max_length=32,
                        verbose_name="interface",
                    ),
                ),
                (
                    "backing",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("new_resource", "A single new External Resource"),
                            ("existing_resources", "Existing External Resources"),
                            ("control_area", "An external Control Area"),
                        ],
                        max_length=32,
                        verbose_name="backed by",
                    ),
                ),
                ("control_area", models.CharField(blank=True, max_length=200, verbose_name="source Control Area")),
                (
                    "intervening_areas",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="0 from a neighbour.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(9)],
                        verbose_name="Control Areas crossed on the way",
                    ),
                ),
                (
                    "adds_transmission",
                    models.BooleanField(
                        blank=True,
                        null=True,
                        verbose_name="does it come with investment that raises New England's import capability?",
                    ),
                ),
                (
                    "upgrade_in_service",
                    models.BooleanField(
                        blank=True,
                        null=True,
                        verbose_name="is the Elective Transmission Upgrade in commercial operation?",
                    ),
                ),
                (
                    "upgrade_request_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="upgrade's request for capacity import service (MW)",
                    ),
                ),
                (
                    "import_basis",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("one_year", "A one-year contract"),
                            ("multi_year", "A multi-year contract"),
                            ("ownership", "Ownership or direct control of the resources"),
                            ("system", "The Control Area's support, with the priority of its own load"),
                        ],
                        max_length=32,
                        verbose_name="right to the capacity",
                    ),
                ),
                (
                    "contract_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="contract or committed capacity (MW)",
                    ),
                ),
                (
                    "contract_starts_on",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[portal.fields.validate_year],
                        verbose_name="contract or commitment starts on",
                    ),
                ),
                (
                    "contract_ends_on",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[portal.fields.validate_year],
                        verbose_name="contract or commitment ends on",
                    ),
                ),
                (
                    "delivery_plan",
                    models.TextField(
                        blank=True,
                        help_text="Name the resources. For any that you do not control, give their commitment.",
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="how the obligation will be met",
                    ),
                ),
                ("dispatch_zone", models.CharField(blank=True, max_length=200, verbose_name="Dispatch Zone")),
                (
                    "measure",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("energy_efficiency", "Energy efficiency"),
                            ("load_management", "Load management"),
                            ("distributed_generation", "Distributed generation"),
                            ("mixed", "More than one of these"),
                        ],
                        max_length=32,
                        verbose_name="type of measure",
                    ),
                ),
                (
                    "description",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="project description",
                    ),
                ),
                ("facility_types", models.CharField(blank=True, max_length=200, verbose_name="types of facility")),
                (
                    "customer_classes",
                    models.CharField(blank=True, max_length=200, verbose_name="customer classes and end uses"),
                ),
                (
                    "retail_rules_allow",
                    models.BooleanField(
                        blank=True,
                        null=True,
                        verbose_name="do the customers' retail regulators let them take part in this market?",
                    ),
                ),
                (
                    "first_in_service_on",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[portal.fields.validate_year],
                        verbose_name="first measure in service on",
                    ),
                ),
                (
                    "measure_life_ends_on",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[portal.fields.validate_year],
                        verbose_name="earliest end of a Measure Life",
                    ),
                ),
                (
                    "largest_site_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="largest reduction at one site (MW)",
                    ),
                ),
                ("pnode", models.CharField(blank=True, max_length=64, verbose_name="Pnode of that site")),
                (
                    "credit_contact",
                    models.CharField(
                        blank=True,
                        help_text="A name, with an email address or phone number.",
                        max_length=200,
                        verbose_name="credit or financial contact",
                    ),
                ),
                (
                    "experience",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="your capability and experience",
                    ),
                ),
                (
                    "funding",
                    models.TextField(
                        blank=True,
                        help_text="Public benefits funds, private financing, or a plan and how past projects were paid for.",
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="source of funding",
                    ),
                ),
                (
                    "precision_percent",
                    portal.fields.PercentField(
                        blank=True,
                        help_text="10 or less.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="relative precision (%)",
                    ),
                ),
                (
                    "confidence_percent",
                    portal.fields.PercentField(
                        blank=True,
                        help_text="80 or more.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="confidence (%)",
                    ),
                ),
                (
                    "has_many_customers",
                    models.BooleanField(
                        blank=True,
                        help_text="If so, saving adds the questions on them.",
                        null=True,
                        verbose_name="will it have more than one customer?",
                    ),
                ),
                (
                    "customer_market",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="customer market",
                    ),
                ),
                (
                    "market_size",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(99999999)],
                        verbose_name="estimated size of the market (customers)",
                    ),
                ),
                (
                    "marketing_plan",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="how customers will be recruited",
                    ),
                ),
                (
                    "first_target_percent",
                    portal.fields.PercentField(
                        blank=True,
                        help_text="Five weeks before the auction after this one.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="achieved by the first target date (%)",
                    ),
                ),
                (
                    "second_target_percent",
                    portal.fields.PercentField(
                        blank=True,
                        help_text="A year on. At 30 or less, a pipeline analysis is due on that date.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="achieved by the second target date (%)",
                    ),
                ),
                (
                    "deliverable_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        help_text="By the start of the period. 0 if none.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="capacity that it could deliver alone (MW)",
                    ),
                ),
                (
                    "deliverable_winter_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        help_text="Blank if nothing limits its winter capacity.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="the same in winter (MW)",
                    ),
                ),
                (
                    "facilities",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="facilities needed, and the time to build them",
                    ),
                ),
                (
                    "overlap",
                    models.CharField(
                        blank=True,
                        help_text="Give the same name to each project that it limits.",
                        max_length=200,
                        verbose_name="overlapping constraint",
                    ),
                ),
                (
                    "overlap_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        help_text="For all of those projects together.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="room on that constraint (MW)",
                    ),
                ),
                (
                    "monitor_floor",
                    portal.fields.CapacityPriceField(
                        blank=True,
                        help_text="The request, if its costs support it.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="New Resource Offer Floor Price ($/kW-month)",
                    ),
                ),
                (
                    "monitor_explanation",
                    models.TextField(
                        blank=True,
                        help_text="It goes in the letter, and is public after the auction.",
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="elements included and excluded",
                    ),
                ),
                ("offer_reviewed_at", models.DateTimeField(editable=False, null=True)),
                (
                    "is_kept_out",
                    models.BooleanField(
                        blank=True,
                        help_text="If so, the informational filing names the project.",
                        null=True,
                        verbose_name="is the overlap the reason?",
                    ),
                ),
                (
                    "accepted_summer_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="summer capacity accepted (MW)",
                    ),
                ),
                (
                    "accepted_winter_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="winter capacity accepted (MW)",
                    ),
                ),
                (
                    "renewable_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="capacity elected (MW)",
                    ),
                ),
                (
                    "renewable_revenue",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="its regulated, out-of-market source of revenue",
                    ),
                ),
                (
                    "renewable_standard",
                    models.CharField(
                        blank=True,
                        help_text="Of its own state, as in effect on 1 January 2014.",
                        max_length=200,
                        verbose_name="standard that it meets",
                    ),
                ),
                (
                    "cleared_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="capacity that cleared (MW)",
                    ),
                ),
                (
                    "clearing_price",
                    portal.fields.CapacityPriceField(
                        blank=True,
                        help_text="Blank if nothing cleared.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="clearing price ($/kW-month)",
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("interest_submitted", "Show of Interest under review"),
                            ("interest_query", "More requested on the Show of Interest"),
                            ("interest_accepted", "Show of Interest accepted"),
                            ("package_submitted", "Package under review"),
                            ("package_query", "More requested on the package"),
                            ("qualified", "Qualified"),
                            ("conditional", "Qualified on condition"),
                            ("closed", "Auction held"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                            ("lapsed", "Lapsed"),
                            ("discarded", "Discarded"),
                        ],
                        db_index=True,
                        default="draft",
                        editable=False,
                        max_length=24,
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("generator", "New generator"),
                            ("intermittent", "New intermittent generator"),
                            ("expansion", "Large expansion"),
                            ("repowering", "Repowering"),
                            ("environmental", "Environmental compliance"),
                            ("incremental", "Incremental capacity"),
                            ("reestablished", "Re-established capacity"),
                            ("import", "Import"),
                            ("active_demand", "Active demand"),
                            ("on_peak_demand", "On-peak demand"),
                            ("seasonal_peak_demand", "Seasonal peak demand"),
                        ],
                        editable=False,
                        max_length=24,
                    ),
                ),
                ("remainder_summer_mw", portal.fields.MegawattField(editable=False, null=True)),
                ("remainder_winter_mw", portal.fields.MegawattField(editable=False, null=True)),
                ("package_submitted_at", models.DateTimeField(editable=False, null=True)),
                ("first_declared", models.JSONField(default=dict, editable=False)),
                ("last_declared", models.JSONField(default=dict, editable=False)),
                ("determined_pairs", models.JSONField(default=list, editable=False)),
                ("revise_by", models.DateTimeField(editable=False, null=True)),
                ("elect_by", models.DateTimeField(editable=False, null=True)),
                ("withdraw_by", models.DateTimeField(editable=False, null=True)),
                ("deposit_by", models.DateTimeField(editable=False, null=True)),
                (
                    "assignee",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "company",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "entry",
                    models.OneToOneField(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="proposal",
                        to="entries.entry",
                    ),
                ),
                (
                    "existing",
                    models.ForeignKey(
                        blank=True,
                        help_text="It is listed once the ISO has notified its Qualified Capacity for the period.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="existing.existingcapacity",
                        verbose_name="existing resource",
                    ),
                ),
                (
                    "period",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.period",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="proposals",
                        to="proposals.project",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Permit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, verbose_name="permit")),
                ("agency", models.CharField(max_length=200)),
                ("applied_on", models.DateField(validators=[portal.fields.validate_year], verbose_name="application")),
                ("approved_on", models.DateField(validators=[portal.fields.validate_year], verbose_name="approval")),
                (
                    "proposal",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="permits", to="proposals.proposal"
                    ),
                ),
            ],
            options={
                "verbose_name": "major permit",
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="OfferPair",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "price",
                    portal.fields.CapacityPriceField(
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="price ($/kW-month)",
                    ),
                ),
                (
                    "mw",
                    portal.fields.MegawattField(
                        validators=[django.core.validators.MinValueValidator(Decimal("0.001"))], verbose_name="MW"
                    ),
                ),
                (
                    "proposal",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="offer_pairs", to="proposals.proposal"
                    ),
                ),
            ],
            options={
                "verbose_name": "requested price",
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Estimate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, verbose_name="measure or facility")),
                (
                    "by",
                    models.CharField(
                        choices=[
                            ("first", "First target date"),
                            ("second", "Second target date"),
                            ("complete", "Commercial operation"),
                        ],
                        max_length=8,
                        verbose_name="achieved by",
                    ),
                ),
                (
                    "summer_mw",
                    portal.fields.MegawattField(
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))], verbose_name="summer MW"
                    ),
                ),
                (
                    "winter_mw",
                    portal.fields.MegawattField(
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))], verbose_name="winter MW"
                    ),
                ),
                (
                    "proposal",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="estimates", to="proposals.proposal"
                    ),
                ),
            ],
            options={
                "verbose_name": "estimated reduction",
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Component",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, verbose_name="component")),
                ("ordered_on", models.DateField(validators=[portal.fields.validate_year], verbose_name="order")),
                ("delivered_on", models.DateField(validators=[portal.fields.validate_year], verbose_name="delivery")),
                ("tested_on", models.DateField(validators=[portal.fields.validate_year], verbose_name="testing")),
                (
                    "proposal",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="components", to="proposals.proposal"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "major equipment",
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.AddConstraint(
            model_name="proposal",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state", "discarded"), _negated=True),
                fields=("project", "period"),
                name="one_proposal_a_period",
            ),
        ),
    ]
