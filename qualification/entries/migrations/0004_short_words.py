"""Builds the search's index again, so that it also serves words of one or two characters."""

from django.db import migrations

from portal.indexes import SubstringIndex


class Migration(migrations.Migration):
    dependencies = [
        ("entries", "0003_order_indexes"),
    ]

    operations = [
        migrations.RemoveIndex(model_name="entry", name="entry_search"),
        migrations.AddIndex(model_name="entry", index=SubstringIndex(fields=["name", "code"], name="entry_search")),
    ]
