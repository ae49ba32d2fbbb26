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
        ("market", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Bid",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("answers_version", models.PositiveIntegerField(default=1, editable=False)),
                ("request_key", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("created_at", models.DateTimeField(editable=False)),
                ("state_since", models.DateTimeField(editable=False)),
                ("submitted_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "Awaiting the market monitor"),
                            ("information_requested", "More information requested"),
                            ("determined", "Awaiting an election"),
                            ("reliability_review", "Awaiting reliability review"),
                            ("needed", "Needed for reliability"),
                            ("accepted", "Goes to the auction"),
                            ("retained", "Retained for reliability"),
                            ("leaving", "Leaves before the auction"),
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
                            ("static", "Static de-list bid"),
                            ("ambient", "Static de-list bid for ambient air"),
                            ("export", "Export bid"),
                            ("administrative", "Administrative export de-list bid"),
                            ("permanent", "Permanent de-list bid"),
                            ("retirement", "Retirement de-list bid"),
                        ],
                        editable=False,
                        max_length=16,
                    ),
                ),
                (
                    "is_rationable",
                    models.BooleanField(blank=True, null=True, verbose_name="may the bid clear in part?"),
                ),
                (
                    "leaves_energy_market",
                    models.BooleanField(
                        blank=True,
                        null=True,
                        verbose_name="would the resource also leave the energy and ancillary services markets?",
                    ),
                ),
                (
                    "rating_at_100_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="expected rating at 100 degrees (MW)",
                    ),
                ),
                (
                    "quantity_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="capacity to export (MW)",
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
                    "contract_basis",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("cleared", "It cleared as an export bid in an earlier auction"),
                            ("old_contract", "The contract was made before 30 April 2007"),
                        ],
                        max_length=32,
                        verbose_name="why it qualifies",
                    ),
                ),
                (
                    "contract_ends_on",
                    models.DateField(
                        blank=True, null=True, validators=[portal.fields.validate_year], verbose_name="contract ends on"
                    ),
                ),
                (
                    "new_project",
                    models.CharField(
                        blank=True,
                        help_text="Only if the bid is in case that project does not clear.",
                        max_length=200,
                        verbose_name="associated new project",
                    ),
                ),
                (
                    "going_forward_cost",
                    portal.fields.MoneyField(
                        blank=True,
                        help_text="Those avoided without an obligation. Not debt service.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="going forward costs ($)",
                    ),
                ),
                (
                    "inframarginal_rent",
                    portal.fields.MoneyField(
                        blank=True,
                        help_text="Market revenues less production costs. You may average two of the last three years.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="infra-marginal rents ($)",
                    ),
                ),
                (
                    "peak_energy_rent",
                    portal.fields.MoneyField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="peak energy rents ($)",
                    ),
                ),
                (
                    "risk_premium",
                    portal.fields.MoneyField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="risk premium ($)",
                    ),
                ),
                (
                    "capital_expenditure",
                    portal.fields.MoneyField(
                        blank=True,
                        help_text="The whole sum. A share of it counts each year.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="incremental capital expenditure ($)",
                    ),
                ),
                (
                    "age_years",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(200)],
                        verbose_name="age of the resource (years)",
                    ),
                ),
                (
                    "cost_of_capital_percent",
                    portal.fields.PercentField(
                        blank=True,
                        help_text="Only to ask for another than the tariff's 10%.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="pre-tax cost of capital (%)",
                    ),
                ),
                (
                    "discount_percent",
                    portal.fields.PercentField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="discount rate (%)",
                    ),
                ),
                (
                    "scarcity_hours",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(8784)],
                        verbose_name="expected hours of scarcity in the period",
                    ),
                ),
                (
                    "balancing_percent",
                    portal.fields.PercentField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="expected Capacity Balancing Ratio (%)",
                    ),
                ),
                (
                    "performance_percent",
                    portal.fields.PercentField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="expected performance in those hours (%)",
                    ),
                ),
                (
                    "opportunity_cost",
                    portal.fields.MoneyField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="opportunity costs ($)",
                    ),
                ),
                (
                    "has_common_costs",
                    models.BooleanField(
                        blank=True,
                        help_text="If so, saving adds the questions on them.",
                        null=True,
                        verbose_name="does its station have common costs?",
                    ),
                ),
                (
                    "common_cost",
                    portal.fields.MoneyField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="station's going forward common costs ($)",
                    ),
                ),
                (
                    "monitor_going_forward_cost",
                    portal.fields.MoneyField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="going forward costs ($)",
                    ),
                ),
                (
                    "monitor_risk_premium",
                    portal.fields.MoneyField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="risk premium ($)",
                    ),
                ),
                (
                    "monitor_opportunity_cost",
                    portal.fields.MoneyField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="opportunity costs ($)",
                    ),
                ),
                (
                    "monitor_cost_of_capital_percent",
                    portal.fields.PercentField(
                        blank=True,
                        help_text="Blank keeps the tariff's 10%.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="cost of capital (%)",
                    ),
                ),
                (
                    "monitor_discount_percent",
                    portal.fields.PercentField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="discount rate (%)",
                    ),
                ),
                (
                    "monitor_capacity_price",
                    portal.fields.CapacityPriceField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="capacity price in later years ($/kW-month)",
                    ),
                ),
                (
                    "monitor_price",
                    portal.fields.CapacityPriceField(
                        blank=True,
                        help_text="It takes the place of the whole calculation.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="price ($/kW-month)",
                    ),
                ),
                ("determined_at", models.DateTimeField(editable=False, null=True)),
                ("was_reviewed", models.BooleanField(default=False, editable=False)),
                ("was_mitigated", models.BooleanField(default=False, editable=False)),
                ("working", models.JSONField(default=list, editable=False)),
                ("final_pairs", models.JSONField(default=list, editable=False)),
                ("submitted_pairs", models.JSONField(default=list, editable=False)),
                ("respond_by", models.DateTimeField(editable=False, null=True)),
                (
                    "election",
                    models.CharField(
                        choices=[("retire", "Retire whatever the price"), ("conditional", "Conditional treatment")],
                        editable=False,
                        max_length=12,
                    ),
                ),
                (
                    "wants_reliability_review",
                    models.BooleanField(
                        blank=True,
                        null=True,
                        verbose_name="should the ISO review whether it is needed for reliability?",
                    ),
                ),
                (
                    "has_portfolio_benefit",
                    models.BooleanField(
                        blank=True,
                        null=True,
                        verbose_name="would its retirement raise the company's capacity revenue as a whole?",
                    ),
                ),
                ("cleared_mw", portal.fields.MegawattField(editable=False, null=True)),
                ("retained_mw", portal.fields.MegawattField(editable=False, null=True)),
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
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)s_set",
                        to="entries.entry",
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
            ],
            options={
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="BidPair",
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
                    "bid",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="pairs", to="delists.bid"
                    ),
                ),
            ],
            options={
                "verbose_name": "price-quantity pair",
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="CashFlowYear",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("operating_profit", portal.fields.MoneyField(verbose_name="operating profit ($)")),
                (
                    "capacity_price",
                    portal.fields.CapacityPriceField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="capacity price ($/kW-month)",
                    ),
                ),
                (
                    "capital_expenditure",
                    portal.fields.MoneyField(
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="capital expenditure ($)",
                    ),
                ),
                ("terminal_value", portal.fields.MoneyField(verbose_name="terminal value ($)")),
                (
                    "bid",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="years", to="delists.bid"
                    ),
                ),
            ],
            options={
                "verbose_name": "year",
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="StationAsset",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=64, verbose_name="resource ID")),
                (
                    "mw",
                    portal.fields.MegawattField(
                        validators=[django.core.validators.MinValueValidator(Decimal("0.001"))],
                        verbose_name="summer MW",
                    ),
                ),
                (
                    "cost",
                    portal.fields.MoneyField(
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="its own going forward costs ($)",
                    ),
                ),
                (
                    "bid",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="assets", to="delists.bid"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "abstract": False,
            },
        ),
    ]
