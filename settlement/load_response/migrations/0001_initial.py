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
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Terms",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("month", portal.fields.MonthField(unique=True, verbose_name="from")),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[portal.fields.validate_year],
                        verbose_name="the programme's last day",
                    ),
                ),
                (
                    "has_day_ahead",
                    models.BooleanField(
                        default=True,
                        help_text="Then Network Load bears the real-time programmes too.",
                        verbose_name="the day-ahead programme runs",
                    ),
                ),
                (
                    "lowest_offer",
                    portal.fields.MoneyField(
                        default=Decimal("50"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("999999")),
                        ],
                        verbose_name="lowest day-ahead offer ($/MWh)",
                    ),
                ),
                (
                    "highest_offer",
                    portal.fields.MoneyField(
                        default=Decimal("1000"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("999999")),
                        ],
                        verbose_name="highest day-ahead offer ($/MWh)",
                    ),
                ),
                (
                    "thirty_minute_floor",
                    portal.fields.MoneyField(
                        default=Decimal("500"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("999999")),
                        ],
                        verbose_name="minimum for 30-minute response ($/MWh)",
                    ),
                ),
                (
                    "two_hour_floor",
                    portal.fields.MoneyField(
                        default=Decimal("350"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("999999")),
                        ],
                        verbose_name="minimum for 2-hour response ($/MWh)",
                    ),
                ),
                (
                    "price_floor",
                    portal.fields.MoneyField(
                        default=Decimal("100"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("999999")),
                        ],
                        verbose_name="minimum and trigger for price response ($/MWh)",
                    ),
                ),
                (
                    "profiled_floor",
                    portal.fields.MoneyField(
                        default=Decimal("100"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("999999")),
                        ],
                        verbose_name="minimum for profiled response ($/MWh)",
                    ),
                ),
                (
                    "annual_fee",
                    portal.fields.MoneyField(
                        default=Decimal("500"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("999999")),
                        ],
                        verbose_name="a non-participant's annual fee ($)",
                    ),
                ),
                (
                    "price_installations",
                    models.PositiveIntegerField(
                        default=1000,
                        validators=[django.core.validators.MaxValueValidator(999999)],
                        verbose_name="price response installations to subsidise",
                    ),
                ),
                (
                    "price_subsidy",
                    portal.fields.MoneyField(
                        default=Decimal("11"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("999999")),
                        ],
                        verbose_name="price response subsidy ($/kW)",
                    ),
                ),
                (
                    "price_subsidy_without_lan",
                    portal.fields.MoneyField(
                        default=Decimal("14"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("999999")),
                        ],
                        verbose_name="price response subsidy without a LAN ($/kW)",
                    ),
                ),
                (
                    "demand_installations",
                    models.PositiveIntegerField(
                        default=1000,
                        validators=[django.core.validators.MaxValueValidator(999999)],
                        verbose_name="30-minute and 2-hour installations to subsidise",
                    ),
                ),
                (
                    "demand_subsidy",
                    portal.fields.MoneyField(
                        default=Decimal("22"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("999999")),
                        ],
                        verbose_name="30-minute and 2-hour subsidy ($/kW)",
                    ),
                ),
                (
                    "demand_subsidy_without_lan",
                    portal.fields.MoneyField(
                        default=Decimal("28"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("999999")),
                        ],
                        verbose_name="30-minute and 2-hour subsidy without a LAN ($/kW)",
                    ),
                ),
                (
                    "monthly_subsidy",
                    portal.fields.MoneyField(
                        default=Decimal("100"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("999999")),
                        ],
                        verbose_name="monthly subsidy from 300 kW ($)",
                    ),
                ),
                (
                    "pilot_mw",
                    portal.fields.MegawattField(
                        default=Decimal("50"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("999999")),
                        ],
                        verbose_name="size of the reserve pilot (MW)",
                    ),
                ),
                (
                    "pilot_first_hour",
                    models.PositiveIntegerField(
                        default=7,
                        help_text="On working days.",
                        validators=[django.core.validators.MaxValueValidator(23)],
                        verbose_name="hour at which the pilot's availability starts",
                    ),
                ),
                (
                    "pilot_hours",
                    models.PositiveIntegerField(
                        default=11,
                        validators=[django.core.validators.MaxValueValidator(24)],
                        verbose_name="hours of availability",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "terms",
                "ordering": ["-month"],
            },
        ),
        migrations.CreateModel(
            name="Asset",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=64, unique=True, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
                (
                    "load_zone",
                    models.CharField(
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
                        max_length=4,
                        verbose_name="Load Zone",
                    ),
                ),
                (
                    "programme",
                    models.CharField(
                        choices=[
                            ("thirty_minute", "30-minute response"),
                            ("two_hour", "2-hour response"),
                            ("price", "Price response"),
                            ("profiled", "Profiled response"),
                            ("pilot", "Reserve pilot"),
                        ],
                        max_length=16,
                    ),
                ),
                ("first_day", models.DateField()),
                ("last_day", models.DateField(null=True)),
                ("mw", portal.fields.MegawattField()),
                ("maximum_load_mw", portal.fields.MegawattField(null=True)),
                ("net_supply_limit_mw", portal.fields.MegawattField(null=True)),
                ("response_percent", portal.fields.PercentField(null=True)),
                ("block", models.PositiveIntegerField(null=True)),
                ("capacity_resource", models.CharField(blank=True, max_length=64)),
                ("late_reporting", models.BooleanField(default=False)),
                ("non_participant", models.BooleanField(default=False)),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
            ],
            options={
                "ordering": ["name", "id"],
            },
        ),
        migrations.CreateModel(
            name="Enrolment",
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
                            ("submitted", "Awaiting the ISO"),
                            ("information_requested", "More information requested"),
                            ("approved", "Approved"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                            ("discarded", "Discarded"),
                        ],
                        db_index=True,
                        default="draft",
                        editable=False,
                        max_length=24,
                    ),
                ),
                (
                    "programme",
                    models.CharField(
                        choices=[
                            ("thirty_minute", "30-minute response"),
                            ("two_hour", "2-hour response"),
                            ("price", "Price response"),
                            ("profiled", "Profiled response"),
                        ],
                        editable=False,
                        max_length=16,
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=200, verbose_name="name of the asset")),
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
                        help_text="All of its customers must be in this one.",
                        max_length=32,
                        verbose_name="Load Zone",
                    ),
                ),
                (
                    "first_day",
                    models.DateField(
                        blank=True,
                        help_text="If the ISO approves it later than this, it starts on that day.",
                        null=True,
                        validators=[portal.fields.validate_year],
                        verbose_name="first day",
                    ),
                ),
                (
                    "is_market_participant",
                    models.BooleanField(
                        blank=True,
                        help_text="If not, it pays an annual fee.",
                        null=True,
                        verbose_name="is your company a Market Participant?",
                    ),
                ),
                (
                    "is_generating_asset",
                    models.BooleanField(
                        blank=True, null=True, verbose_name="is any of it already qualified as a generating asset?"
                    ),
                ),
                (
                    "has_interval_meters",
                    models.BooleanField(
                        blank=True,
                        help_text="If not, attach a plan.",
                        null=True,
                        verbose_name="does every customer have an interval meter?",
                    ),
                ),
                (
                    "has_communication_system",
                    models.BooleanField(
                        blank=True, null=True, verbose_name="does it have an Internet-based Communication System?"
                    ),
                ),
                (
                    "late_reporting",
                    models.BooleanField(
                        blank=True,
                        help_text="The “Super” Low Tech option. You are paid with the month's resettlement, and cannot dispute the payment.",
                        null=True,
                        verbose_name="will it report late?",
                    ),
                ),
                (
                    "maximum_load_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        help_text="Its adjusted baseline is never above this.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="maximum load (MW)",
                    ),
                ),
                (
                    "net_supply_limit_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        help_text="By its Interconnection Agreement, if it has one.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="most that it may put out to the grid (MW)",
                    ),
                ),
                (
                    "response_percent",
                    portal.fields.PercentField(
                        blank=True,
                        help_text="The share of the enrolled load that responds when called.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="response factor (%)",
                    ),
                ),
                (
                    "capacity_resource",
                    models.CharField(
                        blank=True,
                        help_text="If it is part of one. The enrolled assets' reductions then take the place of that resource's own readings.",
                        max_length=64,
                        verbose_name="ID of its active demand resource",
                    ),
                ),
                (
                    "block",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="A slice of about 200 MW that can be called by itself.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(999)],
                        verbose_name="block",
                    ),
                ),
                (
                    "asset",
                    models.OneToOneField(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="load_response.asset",
                    ),
                ),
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
            ],
            options={
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Customer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
                (
                    "account",
                    models.CharField(
                        db_index=True,
                        max_length=64,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[0-9A-Za-z][0-9A-Za-z -]*\\Z", "Use only letters, digits, spaces and hyphens."
                            )
                        ],
                        verbose_name="utility account",
                    ),
                ),
                (
                    "kw",
                    models.PositiveIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("999999")),
                        ],
                        verbose_name="reduction (kW)",
                    ),
                ),
                (
                    "installation_cost",
                    portal.fields.MoneyField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("999999")),
                        ],
                        verbose_name="installation cost ($)",
                    ),
                ),
                ("has_lan", models.BooleanField(blank=True, null=True, verbose_name="has its own LAN")),
                (
                    "enrolment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="customers",
                        to="load_response.enrolment",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("start", models.DateTimeField(db_index=True)),
                ("end", models.DateTimeField()),
                (
                    "programme",
                    models.CharField(
                        choices=[
                            ("thirty_minute", "30-minute response"),
                            ("two_hour", "2-hour response"),
                            ("price", "Price response"),
                            ("profiled", "Profiled response"),
                            ("pilot", "Reserve pilot"),
                        ],
                        max_length=16,
                    ),
                ),
                ("issued_at", models.DateTimeField(null=True)),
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
                        max_length=4,
                        verbose_name="Load Zone",
                    ),
                ),
                ("block", models.PositiveIntegerField(null=True)),
                ("audit", models.BooleanField(default=False)),
                ("forecast_price", portal.fields.MoneyField(null=True)),
                (
                    "declared_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-start", "-id"],
            },
        ),
        migrations.CreateModel(
            name="PilotOffer",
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
                            ("oversize", "Size awaiting the ISO"),
                            ("submitted", "In the draw"),
                            ("selected", "Selected"),
                            ("passed_over", "Not selected"),
                            ("opted_out", "Opted out"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        db_index=True,
                        default="draft",
                        editable=False,
                        max_length=24,
                    ),
                ),
                (
                    "season",
                    portal.fields.MonthField(editable=False, help_text="Its first month: a June or an October."),
                ),
                (
                    "category",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("generation", "Back-up generation, or settlement-only"),
                            ("generation_and_weather", "Back-up generation with weather-dependent load"),
                            ("load", "Weather-independent load"),
                            ("weather", "Weather-dependent load"),
                        ],
                        max_length=32,
                        verbose_name="category",
                    ),
                ),
                (
                    "mw",
                    portal.fields.MegawattField(
                        blank=True,
                        help_text="What it will give within 30 minutes.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="contract amount (MW)",
                    ),
                ),
                (
                    "is_in_forward_reserve",
                    models.BooleanField(
                        blank=True, null=True, verbose_name="is it also in the Forward Reserve Auction?"
                    ),
                ),
                (
                    "asset",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="load_response.asset",
                    ),
                ),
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
            ],
            options={
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ReservePrice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("month", portal.fields.MonthField()),
                (
                    "load_zone",
                    models.CharField(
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
                        max_length=4,
                        verbose_name="Load Zone",
                    ),
                ),
                ("reserve_price", portal.fields.ExactDecimalField()),
                ("strike_price", portal.fields.ExactDecimalField()),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("month", "load_zone"), name="reserve_price_key")],
            },
        ),
        migrations.CreateModel(
            name="ZonalPrice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("hour_start", models.DateTimeField()),
                (
                    "load_zone",
                    models.CharField(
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
                        max_length=4,
                        verbose_name="Load Zone",
                    ),
                ),
                ("day_ahead", portal.fields.ExactDecimalField(null=True)),
                ("real_time", portal.fields.ExactDecimalField(null=True)),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("hour_start", "load_zone"), name="zonal_price_key")],
            },
        ),
        migrations.CreateModel(
            name="CostBasis",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("month", portal.fields.MonthField()),
                (
                    "load_zone",
                    models.CharField(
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
                        max_length=4,
                        verbose_name="Load Zone",
                    ),
                ),
                ("load_mwh", portal.fields.ExactDecimalField()),
                ("deviation_mwh", portal.fields.ExactDecimalField()),
                ("administrative_charges", portal.fields.MoneyField()),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "cost bases",
                "constraints": [
                    models.UniqueConstraint(fields=("month", "participant", "load_zone"), name="cost_basis_key")
                ],
            },
        ),
        migrations.CreateModel(
            name="Curtailment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("entered_at", models.DateTimeField(null=True)),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
                ("kind", models.CharField(choices=[("forced", "Forced"), ("scheduled", "Scheduled")], max_length=12)),
                (
                    "asset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="load_response.asset",
                        to_field="code",
                    ),
                ),
            ],
            options={
                "ordering": ["-first_day", "-id"],
                "constraints": [
                    models.UniqueConstraint(fields=("asset", "first_day"), name="response_curtailment_key")
                ],
            },
        ),
        migrations.CreateModel(
            name="DayAheadOffer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("entered_at", models.DateTimeField(null=True)),
                ("hour_start", models.DateTimeField()),
                ("mw", portal.fields.MegawattField()),
                ("price", portal.fields.MoneyField()),
                (
                    "asset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="load_response.asset",
                        to_field="code",
                    ),
                ),
            ],
            options={
                "ordering": ["-hour_start", "asset_id"],
                "constraints": [
                    models.UniqueConstraint(fields=("asset", "hour_start"), name="response_dayaheadoffer_key")
                ],
            },
        ),
        migrations.CreateModel(
            name="Installation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("entered_at", models.DateTimeField(null=True)),
                ("date", models.DateField()),
                ("customer", models.CharField(db_index=True, max_length=64)),
                ("mw", portal.fields.MegawattField()),
                ("cost", portal.fields.MoneyField()),
                ("has_lan", models.BooleanField()),
                (
                    "asset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="load_response.asset",
                        to_field="code",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("asset", "customer"), name="response_installation_key")
                ],
            },
        ),
        migrations.CreateModel(
            name="MeterDay",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("entered_at", models.DateTimeField(null=True)),
                ("day", models.DateField()),
                ("packed", models.BinaryField()),
                ("is_complete", models.BooleanField()),
                (
                    "asset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="load_response.asset",
                        to_field="code",
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("asset", "day"), name="response_meterday_key")],
            },
        ),
        migrations.CreateModel(
            name="PilotContract",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("entered_at", models.DateTimeField(null=True)),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
                ("mw", portal.fields.MegawattField()),
                (
                    "asset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="load_response.asset",
                        to_field="code",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("asset", "first_day"), name="response_pilotcontract_key")
                ],
            },
        ),
        migrations.CreateModel(
            name="Reduction",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("entered_at", models.DateTimeField(null=True)),
                ("interval_start", models.DateTimeField(db_index=True)),
                ("reduction_mw", portal.fields.MegawattField()),
                ("capacity_mw", portal.fields.MegawattField(null=True)),
                ("net_supply_mw", portal.fields.MegawattField(null=True)),
                ("baseline_mw", portal.fields.MegawattField(null=True)),
                ("adjusted_mw", portal.fields.MegawattField(null=True)),
                ("meter_mw", portal.fields.MegawattField(null=True)),
                ("days", models.CharField(blank=True, max_length=200)),
                ("resettlement", models.BooleanField(default=False)),
                (
                    "asset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="load_response.asset",
                        to_field="code",
                    ),
                ),
            ],
            options={
                "ordering": ["interval_start", "asset_id"],
                "constraints": [
                    models.UniqueConstraint(fields=("asset", "interval_start"), name="response_reduction_key")
                ],
            },
        ),
    ]
