import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import portal.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("market", "0001_initial"),
        ("workflow", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Run",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("month", portal.fields.MonthField()),
                ("number", models.PositiveIntegerField()),
                ("input_changes", models.JSONField(default=list)),
                ("inputs", models.FileField(blank=True, upload_to="runs")),
                ("inputs_digest", models.CharField(blank=True, max_length=64)),
                ("warnings", models.JSONField(default=list)),
                ("completed_at", models.DateTimeField(null=True)),
                ("is_superseded", models.BooleanField(default=False)),
                ("issued_at", models.DateTimeField(null=True)),
                (
                    "cause",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="followers", to="runs.run"
                    ),
                ),
                (
                    "issued_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "job",
                    models.OneToOneField(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="run", to="workflow.job"
                    ),
                ),
                (
                    "period",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="runs", to="market.period"
                    ),
                ),
                (
                    "prepared_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "previous",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="runs.run"
                    ),
                ),
            ],
            options={
                "ordering": ["-month", "-number"],
            },
        ),
        migrations.CreateModel(
            name="Line",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("resource", models.CharField(blank=True, max_length=64)),
                ("resource_name", models.CharField(blank=True, max_length=200)),
                ("zone", models.CharField(max_length=64)),
                (
                    "item",
                    models.CharField(
                        choices=[
                            ("fca_payment", "Forward Capacity Auction payment"),
                            ("reconfiguration_payment", "Reconfiguration auction payment"),
                            ("bilateral_payment", "Bilateral payment"),
                            ("peak_energy_rent", "Peak Energy Rent"),
                            ("export_charge", "Export charge"),
                            ("reliability_payment", "Payment for retention for reliability"),
                            ("performance_payment", "Capacity performance payment"),
                            ("stop_loss", "Stop-loss"),
                            ("performance_balancing", "Performance balancing"),
                            ("availability_penalty", "Availability penalty"),
                            ("availability_credit", "Availability credit"),
                            ("demand_penalty", "Demand resource penalty"),
                            ("demand_incentive", "Demand resource incentive"),
                            ("response_payment", "Real-time response payment"),
                            ("day_ahead_payment", "Day-ahead response payment"),
                            ("day_ahead_deviation", "Day-ahead response deviation"),
                            ("reserve_availability", "Reserve pilot availability payment"),
                            ("reserve_performance", "Reserve pilot performance payment"),
                            ("reserve_penalty", "Reserve pilot replacement energy penalty"),
                            ("communication_subsidy", "Communication system subsidy"),
                            ("response_fee", "Load response service fee"),
                            ("load_charge", "Capacity load charge"),
                            ("demand_penalty_credit", "Credit from demand resource penalties"),
                            ("export_load_charge", "Export charge to load"),
                            ("export_credit", "Export credit"),
                            ("reliability_charge", "Charge for resources retained for reliability"),
                            ("transfer_right", "Capacity Transfer Right"),
                            ("transfer_fund", "Transfer rights fund"),
                            ("response_charge", "Load response charge"),
                            ("communication_charge", "Charge for communication subsidies"),
                            ("reserve_availability_charge", "Charge for reserve pilot availability"),
                            ("reserve_performance_charge", "Charge for reserve pilot performance"),
                            ("collateral_forfeit", "Forfeited collateral"),
                            ("forfeit_credit", "Credit from forfeited collateral"),
                            ("unallocated", "Unallocated amount"),
                        ],
                        max_length=40,
                    ),
                ),
                ("amount", portal.fields.MoneyField()),
                ("section", models.CharField(max_length=60)),
                ("formula", models.TextField()),
                ("worked", models.TextField(help_text="The formula, with this line's numbers in it.")),
                ("inputs", models.JSONField()),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="lines", to="runs.run"),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="SettledObligation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("resource", models.CharField(max_length=64)),
                ("resource_name", models.CharField(max_length=200)),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("fca", "Forward Capacity Auction"),
                            ("self_supply", "Self-supply"),
                            ("annual_auction", "Annual reconfiguration auction"),
                            ("monthly_auction", "Monthly reconfiguration auction"),
                            ("bilateral", "Bilateral"),
                        ],
                        max_length=16,
                    ),
                ),
                ("mw", portal.fields.MegawattField()),
                ("price", portal.fields.CapacityPriceField()),
                ("reference", models.CharField(blank=True, max_length=200)),
                ("url", models.CharField(blank=True, max_length=200)),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="obligations", to="runs.run"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.UniqueConstraint(fields=("month", "number"), name="run_number"),
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.UniqueConstraint(
                condition=models.Q(("issued_at__isnull", False), ("previous", None)),
                fields=("month",),
                name="one_issue_a_month",
            ),
        ),
        migrations.AddConstraint(
            model_name="line",
            constraint=models.UniqueConstraint(
                fields=("run", "participant", "resource", "zone", "item"), name="one_line_an_account"
            ),
        ),
    ]
