from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("inputs", "0002_change"),
    ]

    operations = [
        migrations.AddField(
            model_name="change",
            name="written",
            field=models.CharField(db_default="", max_length=63),
        ),
        migrations.AddField(
            model_name="change",
            name="mark",
            field=models.BigIntegerField(db_default=0),
        ),
    ]
