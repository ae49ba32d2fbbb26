"""Builds the search's index again, so that it also serves words of one or two characters."""

from django.db import migrations

from portal.indexes import SubstringIndex


class Migration(migrations.Migration):
    dependencies = [
        ("bilaterals", "0002_search_index"),
    ]

    operations = [
        migrations.RemoveIndex(model_name="bilateral", name="bilateral_search"),
        migrations.AddIndex(
            model_name="bilateral", index=SubstringIndex(fields=["reference"], name="bilateral_search")
        ),
    ]
