"""Builds the search's index again, so that it also serves words of one or two characters."""

from django.db import migrations

from portal.indexes import SubstringIndex


class Migration(migrations.Migration):
    dependencies = [
        ("load_response", "0003_customer_identity"),
    ]

    operations = [
        migrations.RemoveIndex(model_name="asset", name="asset_search"),
        migrations.AddIndex(model_name="asset", index=SubstringIndex(fields=["name", "code"], name="asset_search")),
        migrations.RemoveIndex(model_name="enrolment", name="enrolment_search"),
        migrations.AddIndex(model_name="enrolment", index=SubstringIndex(fields=["name"], name="enrolment_search")),
    ]
