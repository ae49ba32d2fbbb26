from typing import Any

from django.db import migrations, models

from portal.workflow.models.records import receipt_for


def store_receipts(apps: Any, schema_editor: Any) -> None:
    revisions = apps.get_model("workflow", "Revision").objects
    for pk, *content in revisions.values_list("pk", "record_type", "record_id", "number", "answers").iterator():
        revisions.filter(pk=pk).update(receipt=receipt_for(*content))


class Migration(migrations.Migration):
    dependencies = [("workflow", "0003_trail_by_time")]

    operations = [
        migrations.AddField(
            model_name="revision",
            name="receipt",
            field=models.CharField(db_index=True, default="", editable=False, max_length=14),
            preserve_default=False,
        ),
        migrations.RunPython(store_receipts, migrations.RunPython.noop),
    ]
