from decimal import Decimal

import django.db.models.deletion
from django.db import migrations, models

import portal.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("market", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Entry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("computed", "Not yet notified"),
                            ("qualified", "Qualified"),
                            ("conditional", "Qualified on condition"),
                            ("deactivated", "Deactivated"),
                            ("leaving", "Leaves before the auction"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="computed",
                        max_length=12,
                    ),
                ),
                ("code", models.CharField(db_index=True, max_length=64, verbose_name="resource ID")),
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
                ("is_new", models.BooleanField(default=False)),
                ("summer_mw", portal.fields.MegawattField()),
                ("winter_mw", portal.fields.MegawattField()),
                ("later_periods", models.PositiveSmallIntegerField(default=0)),
                ("prorated_mw", portal.fields.MegawattField(default=Decimal("0"))),
                ("leaving_mw", portal.fields.MegawattField(default=Decimal("0"))),
                ("fca_mw", portal.fields.MegawattField(blank=True, null=True)),
                ("fca_notified_at", models.DateTimeField(blank=True, null=True)),
                ("cleared_mw", portal.fields.MegawattField(blank=True, null=True)),
                ("clearing_price", portal.fields.CapacityPriceField(blank=True, null=True)),
                ("second_run_mw", portal.fields.MegawattField(default=Decimal("0"))),
                ("second_run_price", portal.fields.CapacityPriceField(blank=True, null=True)),
                (
                    "company",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
                (
                    "period",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="entries", to="market.period"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "entries",
                "ordering": ["-period_id", "name", "id"],
            },
        ),
    ]
