from decimal import Decimal

import django.core.serializers.json
import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import portal.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("base", "0001_initial"),
        ("market", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Reconfiguration",
            fields=[
                (
                    "auction_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="base.auction",
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("first", "First annual reconfiguration auction"),
                            ("second", "Second annual reconfiguration auction"),
                            ("third", "Third annual reconfiguration auction"),
                            ("monthly", "Monthly reconfiguration auction"),
                        ],
                        editable=False,
                        max_length=8,
                    ),
                ),
                ("month", portal.fields.MonthField(blank=True, editable=False)),
                ("opens_at", models.DateTimeField(verbose_name="opens for offers and bids")),
                ("closes_at", models.DateTimeField(verbose_name="deadline for offers and bids")),
                (
                    "releases_surplus",
                    models.BooleanField(
                        blank=True,
                        help_text="In the third auction it must.",
                        null=True,
                        verbose_name="will the ISO offer to release a surplus?",
                    ),
                ),
                ("notified_at", models.DateTimeField(editable=False, null=True)),
                ("digest", models.CharField(editable=False, max_length=64)),
                ("clearing", models.PositiveSmallIntegerField(default=0, editable=False)),
                ("iso_results", models.JSONField(default=list, editable=False)),
                (
                    "curves",
                    models.JSONField(
                        default=dict, editable=False, encoder=django.core.serializers.json.DjangoJSONEncoder
                    ),
                ),
            ],
            options={
                "ordering": ["closes_at", "id"],
            },
            bases=("base.auction",),
        ),
        migrations.CreateModel(
            name="Capacity",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("summer_mw", portal.fields.MegawattField()),
                ("winter_mw", portal.fields.MegawattField()),
                ("basis", models.TextField()),
                ("plan", models.TextField(blank=True)),
                (
                    "plan_state",
                    models.CharField(
                        blank=True,
                        choices=[("submitted", "Awaiting review"), ("accepted", "Accepted"), ("rejected", "Rejected")],
                        max_length=10,
                    ),
                ),
                ("plan_reason", models.TextField(blank=True)),
                (
                    "resource",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="market.resource"
                    ),
                ),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="capacities",
                        to="reconfiguration.reconfiguration",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "capacities",
                "ordering": ["resource__name", "id"],
            },
        ),
        migrations.CreateModel(
            name="Order",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "side",
                    models.CharField(choices=[("supply", "Supply offer"), ("demand", "Demand bid")], max_length=6),
                ),
                ("mw", portal.fields.MegawattField()),
                ("price", portal.fields.CapacityPriceField()),
                ("at", models.DateTimeField()),
                ("withdrawn_at", models.DateTimeField(null=True)),
                ("cleared_mw", portal.fields.MegawattField(null=True)),
                ("clearing_price", portal.fields.CapacityPriceField(null=True)),
                ("note", models.TextField(blank=True)),
                ("rejection", models.TextField(blank=True)),
                (
                    "by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "capacity",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="orders",
                        to="reconfiguration.capacity",
                    ),
                ),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="orders",
                        to="reconfiguration.reconfiguration",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="ZoneLimit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("zone", models.CharField(max_length=64, verbose_name="constrained zone")),
                (
                    "limit_mw",
                    portal.fields.MegawattField(
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))], verbose_name="limit (MW)"
                    ),
                ),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="zone_limits",
                        to="reconfiguration.reconfiguration",
                    ),
                ),
            ],
            options={
                "verbose_name": "updated zone limit",
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.AddConstraint(
            model_name="capacity",
            constraint=models.UniqueConstraint(fields=("auction", "resource"), name="one_capacity_of_a_resource"),
        ),
    ]
