"""Builds the search's index again, so that it also serves words of one or two characters."""

from django.db import migrations

from portal.indexes import SubstringIndex


class Migration(migrations.Migration):
    dependencies = [
        ("market", "0004_exact_name_indexes"),
    ]

    operations = [
        migrations.RemoveIndex(model_name="resource", name="resource_search"),
        migrations.AddIndex(
            model_name="resource", index=SubstringIndex(fields=["name", "code"], name="resource_search")
        ),
    ]
