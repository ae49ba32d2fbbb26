from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import portal.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("market", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Auction",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("planned", "Planned"),
                            ("running", "Under way"),
                            ("cleared", "Awaiting approval"),
                            ("approved", "Approved"),
                            ("finished", "Finished"),
                            ("cancelled", "Cancelled"),
                            ("lapsed", "Lapsed"),
                        ],
                        default="planned",
                        editable=False,
                        max_length=12,
                    ),
                ),
                (
                    "requirement_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        help_text="With no system curve, the auction buys exactly this.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="Installed Capacity Requirement, net of HQICCs (MW)",
                    ),
                ),
                ("created_at", models.DateTimeField(editable=False)),
                ("cleared_at", models.DateTimeField(editable=False, null=True)),
                ("approved_at", models.DateTimeField(editable=False, null=True)),
                ("cancelled_for", models.TextField(blank=True, editable=False)),
                (
                    "approved_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "cleared_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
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
        ),
        migrations.CreateModel(
            name="AreaResult",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=64)),
                ("is_interface", models.BooleanField()),
                ("price", portal.fields.CapacityPriceField()),
                ("capacity_mw", portal.fields.MegawattField()),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="areas", to="base.auction"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="CurvePoint",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("zone", models.CharField(blank=True, max_length=64, verbose_name="Capacity Zone")),
                (
                    "mw",
                    portal.fields.MegawattField(
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))], verbose_name="MW"
                    ),
                ),
                ("price", portal.fields.CapacityPriceField(verbose_name="$/kW-month")),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="curve_points", to="base.auction"
                    ),
                ),
            ],
            options={
                "verbose_name": "point",
                "verbose_name_plural": "demand curves",
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="TransferLimit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "interface",
                    models.CharField(
                        choices=[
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
                (
                    "import_mw",
                    portal.fields.MegawattField(
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))], verbose_name="imports (MW)"
                    ),
                ),
                (
                    "export_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="exports (MW)",
                    ),
                ),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="transfer_limits", to="base.auction"
                    ),
                ),
            ],
            options={
                "verbose_name": "interface limit",
                "ordering": ["id"],
                "abstract": False,
            },
        ),
    ]
