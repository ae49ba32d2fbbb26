"""Builds the search's index again, so that it also serves words of one or two characters."""

from django.db import migrations

from portal.indexes import SubstringIndex


class Migration(migrations.Migration):
    dependencies = [
        ("proposals", "0002_search_indexes"),
    ]

    operations = [
        migrations.RemoveIndex(model_name="project", name="project_search"),
        migrations.AddIndex(model_name="project", index=SubstringIndex(fields=["name"], name="project_search")),
        migrations.RemoveIndex(model_name="proposal", name="proposal_search"),
        migrations.AddIndex(model_name="proposal", index=SubstringIndex(fields=["name"], name="proposal_search")),
    ]
