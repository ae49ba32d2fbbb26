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
        ("market", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Proposal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("request_key", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("created_at", models.DateTimeField(editable=False)),
                ("state_since", models.DateTimeField(editable=False)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "Awaiting ISO review"),
                            ("information_requested", "More information needed"),
                            ("accepted", "Accepted"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        db_index=True,
                        default="draft",
                        editable=False,
                        max_length=24,
                    ),
                ),
                ("submitted_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name", models.CharField(max_length=120, verbose_name="project name")),
                ("location", models.CharField(blank=True, max_length=300, verbose_name="address or location")),
                (
                    "commercial_operation_on",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[portal.fields.validate_year],
                        verbose_name="expected commercial operation",
                    ),
                ),
                (
                    "site_control_until",
                    models.DateField(
                        blank=True,
                        help_text="If you own the site, give the period's last day.",
                        null=True,
                        validators=[portal.fields.validate_year],
                        verbose_name="site controlled until",
                    ),
                ),
                ("contact_name", models.CharField(blank=True, max_length=120)),
                ("contact_email", models.EmailField(blank=True, max_length=254)),
                ("contact_phone", models.CharField(blank=True, max_length=40)),
                (
                    "customer_status",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("participant", "Market Participant"),
                            ("applying", "Applying to be a Market Participant"),
                            ("none", "Not an ISO customer"),
                        ],
                        max_length=12,
                        verbose_name="ISO customer status",
                    ),
                ),
                (
                    "capacity_kind",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("new", "A new resource"),
                            ("incremental", "Added to an existing resource"),
                            ("restored", "Restored to a resource de-rated for three years or more"),
                        ],
                        max_length=12,
                        verbose_name="kind of capacity",
                    ),
                ),
                (
                    "was_capacity_resource",
                    models.BooleanField(
                        blank=True, null=True, verbose_name="has it had a capacity obligation or payment before?"
                    ),
                ),
                (
                    "asset_id",
                    models.CharField(
                        blank=True, help_text="Only for an existing resource.", max_length=40, verbose_name="asset ID"
                    ),
                ),
                (
                    "capacity_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="capacity (MW)",
                    ),
                ),
                (
                    "economic_minimum_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        help_text="The lowest output at which it can be dispatched.",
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
                        max_length=20,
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
                        blank=True, help_text="The number that the ISO gave your Interconnection Request.", null=True
                    ),
                ),
                (
                    "interconnection_status",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("requested", "Interconnection Request submitted"),
                            ("feasibility_study", "Feasibility Study Agreement executed"),
                            ("system_impact_study", "System Impact Study Agreement executed"),
                            ("agreement", "Interconnection Agreement executed"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "interconnection_point",
                    models.CharField(blank=True, max_length=200, verbose_name="point of interconnection"),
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
                    "period",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.period",
                        verbose_name="commitment period",
                    ),
                ),
                (
                    "sponsor",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="proposals",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
    ]
