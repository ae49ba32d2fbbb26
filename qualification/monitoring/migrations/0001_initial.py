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
        ("proposals", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Commitment",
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
                            ("monitored", "Monitored"),
                            ("at_risk", "Subject to termination"),
                            ("withdrawn", "Withdrawn from monitoring"),
                            ("operating", "Operating, not yet tested"),
                            ("commercial", "Commercial"),
                            ("terminated", "Terminated"),
                            ("void", "Nothing cleared"),
                        ],
                        db_index=True,
                        default="monitored",
                        editable=False,
                        max_length=24,
                    ),
                ),
                ("mw", portal.fields.MegawattField(editable=False)),
                ("price", portal.fields.CapacityPriceField(editable=False)),
                ("cone", portal.fields.CapacityPriceField(editable=False)),
                ("first_instalment_at", models.DateTimeField(editable=False)),
                (
                    "awaits_transmission",
                    models.BooleanField(
                        blank=True,
                        null=True,
                        verbose_name="is it built, and waiting only for a planned transmission facility?",
                    ),
                ),
                (
                    "deferral",
                    models.CharField(
                        choices=[
                            ("requested", "Requested"),
                            ("supported", "Supported by the ISO"),
                            ("filed", "Filed with the Commission"),
                            ("approved", "Approved"),
                            ("refused", "Refused"),
                        ],
                        editable=False,
                        max_length=10,
                    ),
                ),
                ("deferral_since", models.DateTimeField(editable=False, null=True)),
                (
                    "is_needed",
                    models.BooleanField(
                        blank=True,
                        null=True,
                        verbose_name="would its absence in both of its first two periods break a reliability criterion?",
                    ),
                ),
                (
                    "deferral_docket",
                    models.CharField(blank=True, max_length=64, verbose_name="docket of the request to defer"),
                ),
                (
                    "is_deferral_approved",
                    models.BooleanField(blank=True, null=True, verbose_name="did the Commission approve it?"),
                ),
                (
                    "commercial_on",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[portal.fields.validate_year],
                        verbose_name="commercial operation",
                    ),
                ),
                (
                    "audited_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        help_text="Of the capacity that cleared as new.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="audited capability (MW)",
                    ),
                ),
                (
                    "ruling",
                    models.CharField(
                        blank=True,
                        help_text="Its docket and date.",
                        max_length=200,
                        verbose_name="Commission's ruling on termination",
                    ),
                ),
                ("ended_at", models.DateTimeField(editable=False, null=True)),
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
                    "period",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.period",
                    ),
                ),
                (
                    "proposal",
                    models.OneToOneField(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="commitment",
                        to="proposals.proposal",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Report",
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
                            ("draft", "Due"),
                            ("overdue", "Overdue"),
                            ("submitted", "Awaiting ISO review"),
                            ("information_requested", "More information requested"),
                            ("accepted", "Accepted"),
                            ("missed", "Missed"),
                            ("cancelled", "No longer needed"),
                        ],
                        db_index=True,
                        default="draft",
                        editable=False,
                        max_length=24,
                    ),
                ),
                ("month", portal.fields.MonthField(editable=False)),
                ("due_at", models.DateTimeField(editable=False)),
                ("cure_by", models.DateTimeField(editable=False, null=True)),
                ("before", models.JSONField(default=dict, editable=False)),
                (
                    "explanation",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="reasons for each changed date",
                    ),
                ),
                (
                    "design_changes",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="changes to the design, and their effect on capacity",
                    ),
                ),
                (
                    "progress",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="progress, and anything else that bears on finishing in time",
                    ),
                ),
                (
                    "requires_monthly",
                    models.BooleanField(
                        blank=True,
                        null=True,
                        verbose_name="must the sponsor report monthly until the later milestones are achieved?",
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
                    "commitment",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reports",
                        to="monitoring.commitment",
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
                    "period",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.period",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ReportLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=240, verbose_name="milestone")),
                ("planned_on", models.DateField(validators=[portal.fields.validate_year], verbose_name="planned")),
                (
                    "achieved_on",
                    models.DateField(
                        blank=True, null=True, validators=[portal.fields.validate_year], verbose_name="achieved"
                    ),
                ),
                (
                    "achieved_mw",
                    portal.fields.MegawattField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="reduction (MW)",
                    ),
                ),
                (
                    "report",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="lines", to="monitoring.report"
                    ),
                ),
            ],
            options={
                "verbose_name": "milestone",
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Milestone",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=240)),
                ("original_on", models.DateField()),
                ("planned_on", models.DateField()),
                ("achieved_on", models.DateField(null=True)),
                ("is_watched", models.BooleanField(default=False)),
                ("target_mw", portal.fields.MegawattField(null=True)),
                ("achieved_mw", portal.fields.MegawattField(null=True)),
                ("verified_at", models.DateTimeField(null=True)),
                (
                    "commitment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="milestones",
                        to="monitoring.commitment",
                    ),
                ),
            ],
            options={
                "ordering": ["original_on", "id"],
                "constraints": [models.UniqueConstraint(fields=("commitment", "name"), name="one_milestone_of_a_name")],
            },
        ),
        migrations.AddConstraint(
            model_name="report",
            constraint=models.UniqueConstraint(fields=("commitment", "month"), name="one_report_a_month"),
        ),
    ]
