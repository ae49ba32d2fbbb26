"""Builds the search's index again, so that it also serves words of one or two characters."""

from django.db import migrations

from portal.indexes import SubstringIndex


class Migration(migrations.Migration):
    dependencies = [
        ("workflow", "0006_trail_search"),
    ]

    operations = [
        migrations.RemoveIndex(model_name="auditentry", name="trail_search"),
        migrations.AddIndex(
            model_name="auditentry", index=SubstringIndex(fields=["action", "record_name"], name="trail_search")
        ),
    ]
