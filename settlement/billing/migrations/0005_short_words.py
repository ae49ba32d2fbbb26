"""Builds the search's index again, so that it also serves words of one or two characters."""

from django.db import migrations

from portal.indexes import SubstringIndex


class Migration(migrations.Migration):
    dependencies = [
        ("billing", "0004_statement_order"),
    ]

    operations = [
        migrations.RemoveIndex(model_name="statement", name="statement_search"),
        migrations.AddIndex(
            model_name="statement", index=SubstringIndex(fields=["number", "participant_name"], name="statement_search")
        ),
    ]
