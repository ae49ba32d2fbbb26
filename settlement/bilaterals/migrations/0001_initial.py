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
            name="Bilateral",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("answers_version", models.PositiveIntegerField(default=1, editable=False)),
                ("request_key", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("created_at", models.DateTimeField(editable=False)),
                ("state_since", models.DateTimeField(editable=False)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("new", "New"),
                            ("unscheduled", "Awaiting its MW"),
                            ("held", "Held for its window"),
                            ("held_confirmed", "Confirmed, and held"),
                            ("submitted", "Awaiting confirmation"),
                            ("confirmed", "Awaiting ISO review"),
                            ("approved", "Approved"),
                            ("rejected", "Rejected"),
                            ("declined", "Declined"),
                            ("withdrawn", "Withdrawn"),
                            ("lapsed", "Lapsed"),
                        ],
                        db_index=True,
                        default="new",
                        max_length=16,
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("monthly", "Monthly supply obligation"),
                            ("seasonal", "Seasonal supply obligation"),
                            ("annual", "Annual supply obligation"),
                            ("load", "Load obligation"),
                            ("termination", "Early termination"),
                            ("performance", "Performance score"),
                            ("supplemental", "Supplemental availability"),
                        ],
                        max_length=12,
                    ),
                ),
                ("first_month", portal.fields.MonthField()),
                ("last_month", portal.fields.MonthField()),
                ("submitter_transfers", models.BooleanField()),
                (
                    "mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.001"))],
                        verbose_name="MW",
                    ),
                ),
                ("schedule", models.JSONField(blank=True, default=dict)),
                (
                    "price",
                    portal.fields.CapacityPriceField(
                        default=Decimal("0"), validators=[django.core.validators.MinValueValidator(Decimal("0"))]
                    ),
                ),
                ("reference", models.CharField(blank=True, max_length=64)),
                ("confirmed_at", models.DateTimeField(blank=True, null=True)),
                ("is_edited", models.BooleanField(default=False)),
                ("failed_checks", models.JSONField(blank=True, default=dict)),
                ("resettled_months", models.JSONField(blank=True, default=list)),
                (
                    "season",
                    models.CharField(blank=True, choices=[("summer", "Summer"), ("winter", "Winter")], max_length=6),
                ),
                ("covers_project", models.BooleanField(default=False)),
                ("first_day", models.DateField(blank=True, null=True)),
                ("last_day", models.DateField(blank=True, null=True)),
                (
                    "acquiring",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.resource",
                    ),
                ),
                (
                    "acquiring_party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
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
                    "created_by",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "ends",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="terminations",
                        to="bilaterals.bilateral",
                    ),
                ),
                (
                    "period",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="market.period"
                    ),
                ),
                (
                    "transferring",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.resource",
                    ),
                ),
                (
                    "transferring_party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
                (
                    "window",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.window",
                    ),
                ),
                (
                    "zone",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.zone",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
    ]
