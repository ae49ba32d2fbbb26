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
        ("monitoring", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Account",
            fields=[
                (
                    "company",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="account",
                        serialize=False,
                        to="accounts.organisation",
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("good", "In good standing"),
                            ("short", "Short, and must cure"),
                            ("suspended", "In default, and suspended"),
                        ],
                        default="good",
                        max_length=10,
                    ),
                ),
                ("required", portal.fields.MoneyField(default=Decimal("0"))),
                ("posted", portal.fields.MoneyField(default=Decimal("0"))),
                (
                    "usage",
                    models.PositiveIntegerField(default=0, help_text="Required ÷ posted, in hundredths of a percent."),
                ),
                ("noticed_percent", models.PositiveSmallIntegerField(default=0)),
                ("cure_by", models.DateTimeField(blank=True, null=True)),
                ("suspended_from", models.DateTimeField(blank=True, null=True)),
                ("suspended_until", models.DateTimeField(blank=True, null=True)),
                (
                    "short_from",
                    models.DateTimeField(
                        blank=True, help_text="When it fell short, or will as things stand.", null=True
                    ),
                ),
                ("short_by", portal.fields.MoneyField(default=Decimal("0"))),
                ("tested_at", models.DateTimeField(blank=True, null=True)),
                ("next_test_at", models.DateTimeField(blank=True, null=True)),
                (
                    "pays_well_since",
                    models.DateField(
                        blank=True,
                        help_text="A guaranty needs six months of it.",
                        null=True,
                        validators=[portal.fields.validate_year],
                        verbose_name="satisfactory payment history since",
                    ),
                ),
                (
                    "is_demand_response_only",
                    models.BooleanField(
                        blank=True, null=True, verbose_name="is it a demand-response-only participant?"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="InterestRun",
            fields=[
                ("month", portal.fields.MonthField(primary_key=True, serialize=False)),
                (
                    "percent",
                    portal.fields.PercentField(
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="yearly rate (%)",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Instrument",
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
                            ("submitted", "Awaiting credit staff"),
                            ("information_requested", "More information requested"),
                            ("accepted", "Accepted"),
                            ("expired", "Expired"),
                            ("drawn", "Drawn into cash"),
                            ("revoked", "Revoked"),
                            ("rejected", "Refused"),
                            ("withdrawn", "Withdrawn"),
                            ("discarded", "Discarded"),
                        ],
                        db_index=True,
                        default="draft",
                        editable=False,
                        max_length=24,
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("cash", "Cash deposit"),
                            ("letter", "Letter of credit"),
                            ("guaranty", "Corporate guaranty"),
                            ("return", "Return of collateral"),
                        ],
                        editable=False,
                        max_length=8,
                    ),
                ),
                (
                    "amount",
                    portal.fields.MoneyField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="amount ($)",
                    ),
                ),
                ("wire_reference", models.CharField(blank=True, max_length=64, verbose_name="wire reference")),
                ("issuer", models.CharField(blank=True, max_length=200, verbose_name="issuer")),
                (
                    "is_us_bank",
                    models.BooleanField(
                        blank=True, null=True, verbose_name="is it a US bank, or the US branch of a foreign one?"
                    ),
                ),
                ("is_foreign", models.BooleanField(blank=True, null=True, verbose_name="is the guarantor foreign?")),
                (
                    "sp_rating",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("AAA", "AAA"),
                            ("AA+", "AA+"),
                            ("AA", "AA"),
                            ("AA-", "AA-"),
                            ("A+", "A+"),
                            ("A", "A"),
                            ("A-", "A-"),
                            ("BBB+", "BBB+"),
                            ("BBB", "BBB"),
                            ("BBB-", "BBB-"),
                            ("BB+", "BB+"),
                            ("lower", "Lower"),
                        ],
                        help_text="Give each rating that it has. The lowest governs.",
                        max_length=32,
                        verbose_name="S&P rating",
                    ),
                ),
                (
                    "moodys_rating",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("AAA", "Aaa"),
                            ("AA+", "Aa1"),
                            ("AA", "Aa2"),
                            ("AA-", "Aa3"),
                            ("A+", "A1"),
                            ("A", "A2"),
                            ("A-", "A3"),
                            ("BBB+", "Baa1"),
                            ("BBB", "Baa2"),
                            ("BBB-", "Baa3"),
                            ("BB+", "Ba1"),
                            ("lower", "Lower"),
                        ],
                        max_length=32,
                        verbose_name="Moody's rating",
                    ),
                ),
                (
                    "fitch_rating",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("AAA", "AAA"),
                            ("AA+", "AA+"),
                            ("AA", "AA"),
                            ("AA-", "AA-"),
                            ("A+", "A+"),
                            ("A", "A"),
                            ("A-", "A-"),
                            ("BBB+", "BBB+"),
                            ("BBB", "BBB"),
                            ("BBB-", "BBB-"),
                            ("BB+", "BB+"),
                            ("lower", "Lower"),
                        ],
                        max_length=32,
                        verbose_name="Fitch rating",
                    ),
                ),
                (
                    "expires_on",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[portal.fields.validate_year],
                        verbose_name="last day in force",
                    ),
                ),
                (
                    "net_worth_limit",
                    portal.fields.MoneyField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="limit from the guarantor's tangible net worth ($)",
                    ),
                ),
                (
                    "total_due",
                    portal.fields.MoneyField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="pool's Total Amount Due and Owing ($)",
                    ),
                ),
                ("sent_amount", portal.fields.MoneyField(editable=False, null=True)),
                ("answer_by", models.DateTimeField(editable=False, null=True)),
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
                    "source",
                    models.ForeignKey(
                        blank=True,
                        help_text="Blank for cash.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assurance.instrument",
                        verbose_name="instrument to reduce",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Movement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("posted", "Posted"),
                            ("interest", "Interest"),
                            ("returned", "Returned"),
                            ("forfeited", "Forfeited"),
                            ("expired", "Expired"),
                            ("drawn", "Drawn"),
                            ("revoked", "Revoked"),
                        ],
                        max_length=10,
                    ),
                ),
                ("amount", portal.fields.MoneyField()),
                ("at", models.DateTimeField()),
                (
                    "sent_at",
                    models.DateTimeField(
                        help_text="When the company submitted it, which decides whether it met a deadline."
                    ),
                ),
                ("note", models.TextField()),
                (
                    "company",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
                (
                    "holding",
                    models.ForeignKey(
                        help_text="Null for cash.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="movements",
                        to="assurance.instrument",
                    ),
                ),
            ],
            options={
                "ordering": ["at", "id"],
            },
        ),
        migrations.CreateModel(
            name="Forfeit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("month", portal.fields.MonthField()),
                ("zone", models.CharField(max_length=64)),
                ("amount", portal.fields.MoneyField()),
                ("reference", models.CharField(max_length=200)),
                (
                    "commitment",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="forfeits",
                        to="monitoring.commitment",
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("month", "participant", "reference"), name="forfeit_key")
                ],
            },
        ),
    ]
