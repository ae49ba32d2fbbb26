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
        ("billing", "0001_initial"),
        ("runs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Dispute",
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
                            ("upheld", "Upheld"),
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
                    "error",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="what is wrong, and why",
                    ),
                ),
                (
                    "contact",
                    models.CharField(
                        blank=True,
                        help_text="A name, with a phone number or an email address.",
                        max_length=200,
                        verbose_name="contact",
                    ),
                ),
                (
                    "amount",
                    portal.fields.MoneyField(
                        blank=True,
                        help_text="How much better off you would be if it were right.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="amount in dispute ($)",
                    ),
                ),
                (
                    "granted",
                    portal.fields.MoneyField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="adjustment in the participant's favour ($)",
                    ),
                ),
                (
                    "is_advance",
                    models.BooleanField(
                        blank=True,
                        help_text="If so, this adjustment is taken back when it does.",
                        null=True,
                        verbose_name="will a resettlement correct this line too?",
                    ),
                ),
                (
                    "adjustment",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.adjustment",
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
                    "line",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="runs.line",
                    ),
                ),
                (
                    "statement",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="disputes",
                        to="billing.statement",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="MeterError",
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
                            ("upheld", "Upheld"),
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
                    "error",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="what is wrong, and why",
                    ),
                ),
                (
                    "contact",
                    models.CharField(
                        blank=True,
                        help_text="A name, with a phone number or an email address.",
                        max_length=200,
                        verbose_name="contact",
                    ),
                ),
                ("month", portal.fields.MonthField(verbose_name="Obligation Month")),
                (
                    "data",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("direct", "Readings of a directly metered asset"),
                            ("profiled", "Readings of a profiled load asset"),
                            ("peak", "Peak contributions only"),
                        ],
                        max_length=32,
                        verbose_name="kind of data",
                    ),
                ),
                (
                    "resource",
                    models.CharField(blank=True, help_text="For readings.", max_length=64, verbose_name="resource ID"),
                ),
                ("is_telemetry", models.BooleanField(blank=True, null=True, verbose_name="is the error in telemetry?")),
                (
                    "reported_on",
                    models.DateField(
                        blank=True,
                        help_text="If it could not be resolved in time.",
                        null=True,
                        validators=[portal.fields.validate_year],
                        verbose_name="day on which you told the meter reader",
                    ),
                ),
                (
                    "error_mwh",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="For readings.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(999999)],
                        verbose_name="size of the error over the month (MWh)",
                    ),
                ),
                (
                    "peak_error_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        help_text="For peak contributions.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="average daily error (MW)",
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
    ]
