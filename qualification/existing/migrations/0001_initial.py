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
            name="Request",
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
                            ("submitted", "Awaiting ISO review"),
                            ("information_requested", "More information requested"),
                            ("accepted", "Accepted"),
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
                            ("challenge", "Challenge"),
                            ("decrease", "Election to accept a decrease"),
                            ("repair", "Election to repair a decrease"),
                            ("increase", "Election on an increase"),
                            ("plan_update", "Updated measurement and verification plan"),
                            ("certification", "Yearly certification"),
                            ("reactivation", "Reactivation plan"),
                        ],
                        editable=False,
                        max_length=16,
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
                    "added_summer_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="increase in summer output (MW)",
                    ),
                ),
                (
                    "added_winter_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="increase in winter output (MW)",
                    ),
                ),
                (
                    "investment",
                    portal.fields.MoneyField(
                        blank=True,
                        help_text="At $200 per kW or more, indexed, the increase is new capacity instead.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="investment ($)",
                    ),
                ),
                (
                    "explanation",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="explanation",
                    ),
                ),
                (
                    "new_type",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("on_peak_demand", "On-peak demand"),
                            ("seasonal_peak_demand", "Seasonal peak demand"),
                        ],
                        max_length=32,
                        verbose_name="new resource type",
                    ),
                ),
                (
                    "granted_summer_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="corrected summer capacity (MW)",
                    ),
                ),
                (
                    "granted_winter_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="corrected winter capacity (MW)",
                    ),
                ),
                (
                    "granted_latest_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        help_text="Only if that was wrong. It decides a significant decrease.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="corrected latest summer rating (MW)",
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
            name="Unit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=64, unique=True, verbose_name="resource ID")),
                ("name", models.CharField(max_length=200)),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("generator", "Generator"),
                            ("intermittent", "Intermittent"),
                            ("settlement_only", "Settlement only"),
                            ("import", "Import"),
                            ("active_demand", "Active demand"),
                            ("emergency_generation", "Emergency generation"),
                            ("on_peak_demand", "On-peak demand"),
                            ("seasonal_peak_demand", "Seasonal peak demand"),
                            ("energy_efficiency", "Energy efficiency"),
                            ("critical_peak_demand", "Critical peak demand"),
                        ],
                        max_length=24,
                    ),
                ),
                (
                    "location",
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
                            ("new_york_ac", "New York AC ties"),
                            ("cross_sound", "Cross-Sound Cable"),
                            ("phase_ii", "Phase I/II"),
                            ("highgate", "Highgate"),
                            ("new_brunswick", "New Brunswick ties"),
                            ("elective_upgrade", "An Elective Transmission Upgrade"),
                        ],
                        max_length=32,
                    ),
                ),
                ("dispatch_zone", models.CharField(blank=True, max_length=200)),
                ("economic_minimum_mw", portal.fields.MegawattField(default=Decimal("0"))),
                ("is_daily_cycle", models.BooleanField(default=False)),
                ("is_deactivated", models.BooleanField(default=False)),
                ("contract_mw", portal.fields.MegawattField(blank=True, null=True)),
                ("contract_ends_on", models.DateField(blank=True, null=True)),
                (
                    "company",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
            ],
            options={
                "ordering": ["name", "code"],
            },
        ),
        migrations.CreateModel(
            name="ExistingCapacity",
            fields=[
                (
                    "entry",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        related_name="existing",
                        serialize=False,
                        to="entries.entry",
                    ),
                ),
                ("base_summer_mw", portal.fields.MegawattField()),
                ("base_winter_mw", portal.fields.MegawattField()),
                ("latest_summer_mw", portal.fields.MegawattField(blank=True, null=True)),
                ("pending_mw", portal.fields.MegawattField(default=Decimal("0"))),
                (
                    "treatment",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("lowered", "Summer capacity is set to the latest rating"),
                            ("repair", "Summer capacity stands, on a schedule of repairs"),
                        ],
                        max_length=8,
                    ),
                ),
                ("added_summer_mw", portal.fields.MegawattField(default=Decimal("0"))),
                ("added_winter_mw", portal.fields.MegawattField(default=Decimal("0"))),
                ("working", models.JSONField(default=list)),
                ("notified_at", models.DateTimeField(blank=True, null=True)),
                ("challenge_by", models.DateTimeField(blank=True, null=True)),
                (
                    "unit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="capacities", to="existing.unit"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "existing capacities",
            },
            bases=("entries.entry",),
        ),
        migrations.CreateModel(
            name="Departure",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("period", models.CharField(max_length=7)),
                ("remaining_mw", portal.fields.MegawattField()),
                (
                    "unit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="departures", to="existing.unit"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Work",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("milestone", models.CharField(max_length=200)),
                ("due_on", models.DateField(validators=[portal.fields.validate_year], verbose_name="date")),
                (
                    "request",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="works", to="existing.request"
                    ),
                ),
            ],
            options={
                "verbose_name": "milestone",
                "verbose_name_plural": "critical path schedule",
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Rating",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("season", models.CharField(choices=[("summer", "Summer"), ("winter", "Winter")], max_length=6)),
                ("effective_on", models.DateField()),
                ("mw", portal.fields.MegawattField()),
                (
                    "unit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="ratings", to="existing.unit"
                    ),
                ),
            ],
            options={
                "ordering": ["effective_on"],
                "constraints": [
                    models.UniqueConstraint(fields=("unit", "season", "effective_on"), name="one_rating_a_day")
                ],
            },
        ),
        migrations.CreateModel(
            name="Output",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("month", portal.fields.MonthField()),
                ("hours", models.JSONField()),
                (
                    "unit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="output", to="existing.unit"
                    ),
                ),
            ],
            options={
                "ordering": ["month"],
                "constraints": [models.UniqueConstraint(fields=("unit", "month"), name="one_output_a_month")],
            },
        ),
        migrations.CreateModel(
            name="MonthlyRating",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("month", portal.fields.MonthField()),
                ("mw", portal.fields.MegawattField()),
                (
                    "unit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="monthly_ratings", to="existing.unit"
                    ),
                ),
            ],
            options={
                "ordering": ["month"],
                "constraints": [models.UniqueConstraint(fields=("unit", "month"), name="one_rating_a_month")],
            },
        ),
        migrations.CreateModel(
            name="Award",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("period", models.CharField(max_length=7)),
                ("mw", portal.fields.MegawattField()),
                ("later_periods", models.PositiveSmallIntegerField(default=0)),
                ("renewable_mw", portal.fields.MegawattField(default=Decimal("0"))),
                ("is_whole", models.BooleanField(default=False)),
                ("commercial_on", models.DateField(blank=True, null=True)),
                (
                    "unit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="awards", to="existing.unit"
                    ),
                ),
            ],
            options={
                "ordering": ["period"],
                "constraints": [models.UniqueConstraint(fields=("unit", "period"), name="one_award_a_period")],
            },
        ),
    ]
