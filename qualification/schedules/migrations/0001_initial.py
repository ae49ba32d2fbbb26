from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import portal.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("market", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Schedule",
            fields=[
                (
                    "period",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="schedule",
                        serialize=False,
                        to="market.period",
                    ),
                ),
                (
                    "dynamic_threshold",
                    portal.fields.CapacityPriceField(
                        default=Decimal("5.50"),
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="Dynamic De-List Bid Threshold ($/kW-month)",
                    ),
                ),
                (
                    "construction_cost_index",
                    portal.fields.PercentField(
                        default=Decimal("1"),
                        help_text="It scales the $200 and $100 per kW investment thresholds.",
                        validators=[django.core.validators.MinValueValidator(Decimal("0.001"))],
                        verbose_name="Handy-Whitman index, with 2008 as 1",
                    ),
                ),
                (
                    "inflation_percent",
                    portal.fields.PercentField(
                        blank=True,
                        help_text="The monitor needs it for going forward costs.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="four-year expected inflation (%)",
                    ),
                ),
                (
                    "requirement_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        help_text="It limits each load's self-supply.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="projected Installed Capacity Requirement (MW)",
                    ),
                ),
                (
                    "cone",
                    portal.fields.CapacityPriceField(
                        blank=True,
                        help_text="Each instalment of collateral for new capacity is one month at this price.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="Cost of New Entry ($/kW-month)",
                    ),
                ),
            ],
            options={
                "ordering": ["-period_id"],
            },
        ),
        migrations.CreateModel(
            name="Placement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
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
                        verbose_name="Load Zone or interface",
                    ),
                ),
                ("zone", models.CharField(max_length=64, verbose_name="Capacity Zone")),
                (
                    "schedule",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="placements", to="schedules.schedule"
                    ),
                ),
            ],
            options={
                "verbose_name": "placement",
                "verbose_name_plural": "what each constrained zone holds",
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ModelledZone",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=64)),
                (
                    "kind",
                    models.CharField(
                        choices=[("import", "Import-constrained"), ("export", "Export-constrained")], max_length=12
                    ),
                ),
                (
                    "limit_mw",
                    portal.fields.MegawattField(
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))], verbose_name="limit (MW)"
                    ),
                ),
                (
                    "schedule",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="zones", to="schedules.schedule"
                    ),
                ),
            ],
            options={
                "verbose_name": "constrained zone",
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="InterfaceLimit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, verbose_name="interface")),
                (
                    "limit_mw",
                    portal.fields.MegawattField(
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))], verbose_name="limit (MW)"
                    ),
                ),
                (
                    "schedule",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="interface_limits",
                        to="schedules.schedule",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="TransmissionLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, verbose_name="line")),
                (
                    "status",
                    models.CharField(choices=[("existing", "Existing"), ("proposed", "Proposed")], max_length=12),
                ),
                (
                    "schedule",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="lines", to="schedules.schedule"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="TriggerPrice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "offer_type",
                    models.CharField(
                        choices=[
                            ("combined_cycle", "Combined cycle"),
                            ("combustion_turbine", "Combustion turbine"),
                            ("onshore_wind", "Onshore wind"),
                            ("offshore_wind", "Offshore wind"),
                            ("solar", "Solar"),
                            ("hydro", "Hydro"),
                            ("storage", "Storage"),
                            ("other", "Other"),
                            ("energy_efficiency", "Energy efficiency"),
                            ("load_management", "Load management"),
                            ("distributed_generation", "Distributed generation"),
                            ("import", "Import"),
                        ],
                        max_length=32,
                        verbose_name="type",
                    ),
                ),
                (
                    "price",
                    portal.fields.CapacityPriceField(
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))], verbose_name="$/kW-month"
                    ),
                ),
                (
                    "schedule",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="trigger_prices",
                        to="schedules.schedule",
                    ),
                ),
            ],
            options={
                "verbose_name": "Offer Review Trigger Price",
                "ordering": ["id"],
                "abstract": False,
            },
        ),
    ]
