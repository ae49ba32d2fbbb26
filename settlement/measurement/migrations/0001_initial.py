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
            name="Measurement",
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
                            ("accepted", "Accepted"),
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
                    "month",
                    portal.fields.MonthField(
                        editable=False, help_text="For an audit, the first month that it is to cover."
                    ),
                ),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("hourly", "Hourly meter data"),
                            ("total", "Total energy over the peak hours"),
                            ("estimate", "An estimate, for one month that lacks data"),
                            ("audit", "An earlier audit, for up to twelve months without peak or dispatched hours"),
                        ],
                        editable=False,
                        max_length=8,
                    ),
                ),
                (
                    "reduction_kwh",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(999999999)],
                        verbose_name="reduction or output over the month's peak hours (kWh)",
                    ),
                ),
                (
                    "customer_load_kwh",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Only for distributed generation.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(999999999)],
                        verbose_name="the customer's load over those hours (kWh)",
                    ),
                ),
                (
                    "audited_on",
                    models.DateField(
                        blank=True, null=True, validators=[portal.fields.validate_year], verbose_name="day of the audit"
                    ),
                ),
                (
                    "reduction_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="average hourly reduction or output (MW)",
                    ),
                ),
                (
                    "net_supply_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        help_text="Only for distributed generation.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="part of that beyond the customer's load (MW)",
                    ),
                ),
                (
                    "new_measures_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        help_text="Those installed since the last report.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="part of the value that comes from new measures (MW)",
                    ),
                ),
                (
                    "method",
                    models.TextField(
                        blank=True,
                        help_text="Name the part of your Measurement and Verification Plan that it follows.",
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="how it was measured",
                    ),
                ),
                ("accepted_mw", portal.fields.MegawattField(blank=True, editable=False, null=True)),
                ("working", models.JSONField(blank=True, default=list, editable=False)),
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
                    "resource",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.resource",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
    ]
