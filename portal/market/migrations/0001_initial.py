from decimal import Decimal

import django.db.models.deletion
from django.db import migrations, models

import portal.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("contenttypes", "0002_remove_content_type_name"),
    ]

    operations = [
        migrations.CreateModel(
            name="CalendarChange",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField(unique=True)),
                ("name", models.CharField(blank=True, max_length=100)),
                ("is_holiday", models.BooleanField()),
            ],
        ),
        migrations.CreateModel(
            name="Period",
            fields=[
                ("id", models.CharField(max_length=7, primary_key=True, serialize=False, verbose_name="period")),
                ("rules", models.CharField(choices=[("2009", "2009"), ("2018", "2018")], max_length=4)),
                ("starting_price", portal.fields.CapacityPriceField()),
                ("peak_forecast_mw", portal.fields.MegawattField()),
                ("loss_factor", portal.fields.ExactDecimalField(default=Decimal("1.08"))),
                ("reserve_margin_factor", portal.fields.ExactDecimalField(default=Decimal("1"))),
                ("performance_rate", portal.fields.ExactDecimalField(blank=True, null=True)),
                (
                    "strike_fuel",
                    models.CharField(blank=True, choices=[("lower", "Lower"), ("higher", "Higher")], max_length=6),
                ),
                ("winter_peak_forecast_mw", portal.fields.MegawattField(blank=True, null=True)),
                ("emergency_limit_mw", portal.fields.MegawattField(blank=True, null=True)),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Resource",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=64, verbose_name="resource ID")),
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
                ("summer_mw", portal.fields.MegawattField()),
                ("winter_mw", portal.fields.MegawattField()),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="resources",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "period",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="resources", to="market.period"
                    ),
                ),
            ],
            options={
                "ordering": ["-period_id", "name", "code"],
            },
        ),
        migrations.CreateModel(
            name="Outage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
                (
                    "resource",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="outages", to="market.resource"
                    ),
                ),
            ],
            options={
                "ordering": ["-first_day", "id"],
            },
        ),
        migrations.CreateModel(
            name="Zone",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=64)),
                (
                    "kind",
                    models.CharField(
                        choices=[("rest_of_pool", "Rest-of-Pool"), ("import", "Import"), ("export", "Export")],
                        max_length=12,
                    ),
                ),
                ("clearing_price", portal.fields.CapacityPriceField()),
                ("peak_mw", portal.fields.MegawattField()),
                ("limit_mw", portal.fields.MegawattField(blank=True, null=True)),
                (
                    "period",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="zones", to="market.period"
                    ),
                ),
            ],
            options={
                "ordering": ["period", "name"],
            },
        ),
        migrations.AddField(
            model_name="resource",
            name="zone",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="resources", to="market.zone"
            ),
        ),
        migrations.CreateModel(
            name="ObligationEntry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("cause_id", models.PositiveBigIntegerField(blank=True, null=True)),
                ("first_month", portal.fields.MonthField()),
                ("last_month", portal.fields.MonthField()),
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
                ("price", portal.fields.CapacityPriceField(default=0)),
                ("reference", models.CharField(blank=True, max_length=200)),
                ("recorded_at", models.DateTimeField()),
                (
                    "cause_type",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="contenttypes.contenttype",
                    ),
                ),
                (
                    "reverses",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reversal",
                        to="market.obligationentry",
                    ),
                ),
                (
                    "supplied_to",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "resource",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="obligations", to="market.resource"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "obligation entries",
                "ordering": ["id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("first_month__lte", models.F("last_month"))), name="months_in_order"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Window",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("existing_notification", "Qualified Capacity notifications"),
                            ("reactivation", "Reactivation plans"),
                            ("challenge_outcome", "Outcome of challenges"),
                            ("retirement", "Existing Capacity Retirement Deadline"),
                            ("retirement_posting", "Posting of retirement bids"),
                            ("show_of_interest", "Show of Interest"),
                            ("certification", "Demand certifications"),
                            ("existing_qualification", "Existing Capacity Qualification Deadline"),
                            ("retirement_determination", "Retirement determinations"),
                            ("new_qualification", "New Capacity Qualification Deadline"),
                            ("retirement_filing", "Retirement filing"),
                            ("freeze", "Start of the freeze on reductions"),
                            ("membership", "Market Participant status"),
                            ("determination", "Qualification determinations"),
                            ("bid_posting", "Posting of de-list bidders"),
                            ("renewable", "Renewable elections"),
                            ("withdrawal", "Last withdrawals"),
                            ("renewable_notification", "Renewable cap notifications"),
                            ("composite", "Composite offers"),
                            ("fcm_deposit", "FCM Deposit and self-supply"),
                            ("final_notification", "FCA Qualified Capacity notifications"),
                            ("informational_filing", "Informational filing"),
                            ("auction", "Forward Capacity Auction"),
                            ("auction_posting", "Postings after the auction"),
                            ("monthly_bilateral", "Monthly bilaterals"),
                            ("first_annual_bilateral", "Annual bilaterals, first window"),
                            ("second_annual_bilateral", "Annual bilaterals, second window"),
                            ("third_annual_bilateral", "Annual and seasonal bilaterals, third window"),
                            ("performance_bilateral", "Extended deadline for performance bilaterals"),
                        ],
                        max_length=40,
                    ),
                ),
                ("month", portal.fields.MonthField(blank=True, verbose_name="obligation month")),
                ("opens_at", models.DateTimeField(blank=True, null=True, verbose_name="opens")),
                ("closes_at", models.DateTimeField(verbose_name="closes")),
                ("set_at", models.DateTimeField(editable=False, null=True)),
                (
                    "period",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="windows", to="market.period"
                    ),
                ),
            ],
            options={
                "ordering": ["closes_at", "id"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("kind", "period", "month"),
                        name="one_window_of_a_kind",
                        violation_error_message="This window exists already. Change its dates instead.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("opens_at", None), ("opens_at__lt", models.F("closes_at")), _connector="OR"
                        ),
                        name="window_opens_before_it_closes",
                        violation_error_message="A window must open before it closes.",
                    ),
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="zone",
            constraint=models.UniqueConstraint(fields=("period", "name"), name="one_zone_of_a_name_in_a_period"),
        ),
        migrations.AddConstraint(
            model_name="resource",
            constraint=models.UniqueConstraint(fields=("period", "code"), name="one_resource_of_a_code_in_a_period"),
        ),
    ]
