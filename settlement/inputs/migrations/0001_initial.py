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
            name="Export",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first_month", portal.fields.MonthField()),
                ("last_month", portal.fields.MonthField()),
                ("resource", models.CharField(max_length=64)),
                ("interface_zone", models.CharField(max_length=64)),
                ("mw", portal.fields.MegawattField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="FuelPrice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(unique=True)),
                ("oil", portal.fields.ExactDecimalField(null=True)),
                ("gas", portal.fields.ExactDecimalField(null=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Retention",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first_month", portal.fields.MonthField()),
                ("last_month", portal.fields.MonthField()),
                ("resource", models.CharField(max_length=64)),
                ("region", models.CharField(max_length=64)),
                ("mw", portal.fields.MegawattField()),
                ("price", portal.fields.CapacityPriceField(null=True)),
                ("monthly_cost", portal.fields.MoneyField(null=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ShortageSpan",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("zone", models.CharField(blank=True, max_length=64)),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="SystemLoad",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("hour_start", models.DateTimeField(unique=True)),
                ("mw", portal.fields.MegawattField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="TransmissionWait",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first_month", portal.fields.MonthField()),
                ("last_month", portal.fields.MonthField()),
                ("resource", models.CharField(max_length=64)),
                ("audited_mw", portal.fields.MegawattField(null=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Availability",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("hour_start", models.DateTimeField()),
                ("resource", models.CharField(max_length=64)),
                ("available_mw", portal.fields.MegawattField()),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("hour_start", "resource"), name="availability_key")],
            },
        ),
        migrations.CreateModel(
            name="CriticalHour",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("hour_start", models.DateTimeField()),
                ("zone", models.CharField(blank=True, max_length=64)),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("hour_start", "zone"), name="criticalhour_key")],
            },
        ),
        migrations.CreateModel(
            name="DemandReading",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("hour_start", models.DateTimeField()),
                ("resource", models.CharField(max_length=64)),
                ("reduction_mw", portal.fields.MegawattField()),
                ("customer_load_mw", portal.fields.MegawattField(null=True)),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("hour_start", "resource"), name="demandreading_key")],
            },
        ),
        migrations.CreateModel(
            name="Dispatch",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("hour_start", models.DateTimeField()),
                ("resource", models.CharField(max_length=64)),
                ("instructed_mw", portal.fields.MegawattField()),
                ("delivered_mw", portal.fields.MegawattField()),
                ("area", models.CharField(blank=True, max_length=64)),
                ("customer_load_mw", portal.fields.MegawattField(null=True)),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("hour_start", "resource"), name="dispatch_key")],
            },
        ),
        migrations.CreateModel(
            name="EnergyPrice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("hour_start", models.DateTimeField()),
                ("zone", models.CharField(max_length=64)),
                ("lmp", portal.fields.ExactDecimalField()),
                ("system_load_mw", portal.fields.MegawattField()),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("hour_start", "zone"), name="energyprice_key")],
            },
        ),
        migrations.CreateModel(
            name="ForcedOutage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("start", models.DateTimeField()),
                ("resource", models.CharField(max_length=64)),
                ("end", models.DateTimeField()),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("start", "resource"), name="forcedoutage_key")],
            },
        ),
        migrations.CreateModel(
            name="Hqicc",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first_month", portal.fields.MonthField()),
                ("last_month", portal.fields.MonthField()),
                ("zone", models.CharField(max_length=64)),
                ("mw", portal.fields.MegawattField()),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="LoadTransfer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("cause_id", models.PositiveBigIntegerField(blank=True, null=True)),
                ("first_month", portal.fields.MonthField()),
                ("last_month", portal.fields.MonthField()),
                ("mw", portal.fields.MegawattField()),
                ("reference", models.CharField(blank=True, max_length=200)),
                ("resettlement", models.BooleanField(default=False)),
                ("zone", models.CharField(max_length=64)),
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
                    "from_participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
                (
                    "to_participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="MonthlyPer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("month", portal.fields.MonthField()),
                ("zone", models.CharField(max_length=64)),
                ("per", portal.fields.ExactDecimalField()),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("month", "zone"), name="monthlyper_key")],
            },
        ),
        migrations.CreateModel(
            name="MultiYearAward",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("period", models.CharField(max_length=7)),
                ("resource", models.CharField(max_length=64)),
                ("price", portal.fields.CapacityPriceField()),
                ("base_index", portal.fields.ExactDecimalField()),
                ("index", portal.fields.ExactDecimalField()),
                ("before_ninth_auction", models.BooleanField()),
                ("reserve_margin_factor", portal.fields.ExactDecimalField(null=True)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("period", "resource", "price"), name="multiyearaward_key")
                ],
            },
        ),
        migrations.CreateModel(
            name="NetworkLoad",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first_month", portal.fields.MonthField()),
                ("last_month", portal.fields.MonthField()),
                ("region", models.CharField(max_length=64)),
                ("mw", portal.fields.MegawattField()),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="PeakLoad",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first_month", portal.fields.MonthField()),
                ("last_month", portal.fields.MonthField()),
                ("zone", models.CharField(max_length=64)),
                ("peak_mw", portal.fields.MegawattField()),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Reading",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("interval_start", models.DateTimeField()),
                ("resource", models.CharField(max_length=64)),
                ("energy_mw", portal.fields.MegawattField()),
                ("reserve_mw", portal.fields.MegawattField(null=True)),
                ("net_supply_mw", portal.fields.MegawattField(null=True)),
                ("export_mw", portal.fields.MegawattField(null=True)),
                ("dispatch_limit_mw", portal.fields.MegawattField(null=True)),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("interval_start", "resource"), name="reading_key")],
            },
        ),
        migrations.CreateModel(
            name="ResourceState",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("hour_start", models.DateTimeField()),
                ("resource", models.CharField(max_length=64)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("online", "Online"),
                            ("not_following", "Not following"),
                            ("offline", "Offline"),
                            ("failed_to_start", "Failed to start"),
                            ("self_schedule_denied", "Self schedule denied"),
                            ("transmission_outage", "Transmission outage"),
                            ("own_line_outage", "Own line outage"),
                            ("maintenance", "Maintenance"),
                            ("requested_maintenance", "Requested maintenance"),
                            ("excess_maintenance", "Excess maintenance"),
                            ("unavailable", "Unavailable"),
                            ("delivering", "Delivering"),
                            ("not_dispatched", "Not dispatched"),
                            ("interface_full", "Interface full"),
                            ("metered", "Metered"),
                        ],
                        max_length=24,
                    ),
                ),
                ("mw", portal.fields.MegawattField(null=True)),
                ("start_hours", portal.fields.ExactDecimalField(null=True)),
                ("competitive", models.BooleanField()),
                ("grandfathered", models.BooleanField()),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("hour_start", "resource"), name="resourcestate_key")],
            },
        ),
        migrations.CreateModel(
            name="Scarcity",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("interval_start", models.DateTimeField()),
                (
                    "condition",
                    models.CharField(
                        choices=[("minimum_total", "Minimum total"), ("ten_minute", "Ten minute"), ("zonal", "Zonal")],
                        max_length=16,
                    ),
                ),
                ("zone", models.CharField(blank=True, max_length=64)),
                ("requirement_mw", portal.fields.MegawattField()),
                ("net_import_mw", portal.fields.MegawattField(null=True)),
                ("balancing_ratio", portal.fields.ExactDecimalField(null=True)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("interval_start", "condition", "zone"), name="scarcity_key")
                ],
            },
        ),
        migrations.CreateModel(
            name="ScoreTransfer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("cause_id", models.PositiveBigIntegerField(blank=True, null=True)),
                ("mw", portal.fields.MegawattField()),
                ("reference", models.CharField(blank=True, max_length=200)),
                ("resettlement", models.BooleanField(default=False)),
                ("interval_start", models.DateTimeField(db_index=True)),
                ("from_resource", models.CharField(max_length=64)),
                ("to_resource", models.CharField(max_length=64)),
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
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Supplement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("cause_id", models.PositiveBigIntegerField(blank=True, null=True)),
                ("mw", portal.fields.MegawattField()),
                ("reference", models.CharField(blank=True, max_length=200)),
                ("resettlement", models.BooleanField(default=False)),
                ("date", models.DateField(db_index=True)),
                ("from_resource", models.CharField(max_length=64)),
                ("to_resource", models.CharField(max_length=64)),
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
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="TransferRight",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first_month", portal.fields.MonthField()),
                ("last_month", portal.fields.MonthField()),
                ("zone", models.CharField(max_length=64)),
                ("mw", portal.fields.MegawattField()),
                ("pool_planned", models.BooleanField()),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="DemandValue",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("cause_id", models.PositiveBigIntegerField(blank=True, null=True)),
                ("month", portal.fields.MonthField()),
                ("resource", models.CharField(max_length=64)),
                ("reduction_mw", portal.fields.MegawattField()),
                ("net_supply_mw", portal.fields.MegawattField(null=True)),
                ("audited_on", models.DateField(null=True)),
                ("reference", models.CharField(blank=True, max_length=200)),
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
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("month", "resource"), name="demandvalue_key")],
            },
        ),
        migrations.CreateModel(
            name="LeadChange",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField()),
                ("resource", models.CharField(max_length=64)),
                (
                    "from_participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
                (
                    "to_participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("date", "resource"), name="leadchange_key")],
            },
        ),
    ]
