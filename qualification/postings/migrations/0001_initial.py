import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("market", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Posting",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("retirement_posting", "Permanent and retirement de-list bids"),
                            ("bid_posting", "Who made static de-list bids and export bids"),
                            ("informational_filing", "Informational filing"),
                            ("auction_posting", "Bids and new resources, after the auction"),
                        ],
                        max_length=40,
                    ),
                ),
                ("published_at", models.DateTimeField()),
                ("grids", models.JSONField()),
                (
                    "period",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="postings", to="market.period"
                    ),
                ),
            ],
            options={
                "ordering": ["-published_at", "-id"],
            },
        ),
    ]
