from decimal import Decimal

import django.db.models.deletion
from django.db import migrations, models

import portal.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("runs", "0001_initial"),
    ]

    operations = [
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
                ("total", portal.fields.MoneyField(help_text="Positive when paid to the participant.")),
                (
                    "paid_from_collateral",
                    portal.fields.MoneyField(
                        default=Decimal("0"), help_text="The part of the total that is already drawn."
                    ),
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
                "constraints": [models.UniqueConstraint(fields=("month", "participant"), name="one_statement_a_month")],
            },
        ),
    ]
