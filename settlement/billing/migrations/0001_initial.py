import uuid
from decimal import Decimal

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import portal.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("runs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Adjustment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("resettlement", "Resettlement"),
                            ("dispute", "Billing adjustment"),
                            ("interest", "Interest on a late payment"),
                            ("late_charge", "Late payment charge"),
                            ("deposit_invoice", "Qualification deposit or costs"),
                            ("deposit_refund", "Refund of a qualification deposit"),
                        ],
                        max_length=16,
                    ),
                ),
                ("month", portal.fields.MonthField(help_text="The month that it is about.")),
                ("amount", portal.fields.MoneyField()),
                ("description", models.TextField()),
                ("worked", models.TextField(blank=True)),
                (
                    "not_before",
                    portal.fields.MonthField(help_text="The first Obligation Month whose statement may carry it."),
                ),
                ("created_at", models.DateTimeField()),
                ("source_url", models.CharField(blank=True, db_index=True, max_length=200)),
                ("resource", models.CharField(blank=True, max_length=64)),
                ("zone", models.CharField(blank=True, max_length=64)),
                (
                    "item",
                    models.CharField(
                        blank=True,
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
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
                (
                    "relieves",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.adjustment",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="adjustments",
                        to="runs.run",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Statement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.CharField(max_length=20, unique=True)),
                ("month", portal.fields.MonthField()),
                ("participant_name", models.CharField(max_length=200)),
                (
                    "kind",
                    models.CharField(
                        choices=[("invoice", "Invoice"), ("remittance_advice", "Remittance advice")], max_length=20
                    ),
                ),
                (
                    "total",
                    portal.fields.MoneyField(
                        help_text="Its lines and adjustments. Positive when paid to the participant."
                    ),
                ),
                (
                    "paid_from_collateral",
                    portal.fields.MoneyField(
                        default=Decimal("0"), help_text="The part of the total that is already drawn."
                    ),
                ),
                (
                    "invoiced_apart",
                    portal.fields.MoneyField(
                        default=Decimal("0"), help_text="The part that is paid on a deposit's own invoice."
                    ),
                ),
                (
                    "printed_total",
                    portal.fields.MoneyField(help_text="What is to be paid, by either side. Never negative."),
                ),
                ("issued_at", models.DateTimeField()),
                ("due_on", models.DateField()),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="statements",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="statements", to="runs.run"
                    ),
                ),
            ],
            options={
                "ordering": ["-month", "number"],
            },
        ),
        migrations.CreateModel(
            name="Payment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("amount", portal.fields.MoneyField()),
                ("day", models.DateField()),
                ("reference", models.CharField(blank=True, max_length=64)),
                ("at", models.DateTimeField()),
                ("request_key", models.UUIDField(default=uuid.uuid4, unique=True)),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "statement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="payments", to="billing.statement"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Carriage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "adjustment",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="carried", to="billing.adjustment"
                    ),
                ),
                (
                    "statement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="billing.statement"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="StatementFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("format", models.CharField(max_length=8)),
                ("content", models.BinaryField()),
                (
                    "statement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="billing.statement"
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="statement",
            constraint=models.UniqueConstraint(fields=("month", "participant"), name="one_statement_a_month"),
        ),
        migrations.AddConstraint(
            model_name="statementfile",
            constraint=models.UniqueConstraint(fields=("statement", "format"), name="one_file_of_a_format"),
        ),
    ]
