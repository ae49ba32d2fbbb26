import django.db.models.deletion
from django.db import migrations, models

import portal.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Registration",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "state",
                    models.CharField(
                        choices=[("pending", "Awaiting ISO review"), ("admitted", "Admitted"), ("refused", "Refused")],
                        default="pending",
                        editable=False,
                        max_length=8,
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="company's legal name")),
                ("address", models.CharField(max_length=200)),
                ("contact_name", models.CharField(max_length=200, verbose_name="contact's name")),
                (
                    "email",
                    models.EmailField(
                        help_text="The invitation to set up the first account goes here.",
                        max_length=254,
                        verbose_name="contact's email",
                    ),
                ),
                ("phone", models.CharField(max_length=40, verbose_name="contact's phone")),
                ("about", models.TextField(max_length=5000, verbose_name="what you plan to propose")),
                ("created_at", models.DateTimeField(editable=False)),
                ("reason", models.TextField(blank=True, editable=False)),
                (
                    "participant_since",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[portal.fields.validate_year],
                        verbose_name="Market Participant since",
                    ),
                ),
                (
                    "organisation",
                    models.OneToOneField(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
    ]
