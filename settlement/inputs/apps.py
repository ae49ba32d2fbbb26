from django.apps import AppConfig
from django.db.models.signals import post_migrate


class InputsConfig(AppConfig):
    name = "settlement.inputs"

    def ready(self) -> None:
        from settlement.inputs.changes import install_triggers

        post_migrate.connect(install_triggers, sender=self)
