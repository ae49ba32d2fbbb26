from django.apps import AppConfig
from django.db.models.signals import post_migrate


class ForwardConfig(AppConfig):
    name = "auctions.forward"

    def ready(self) -> None:
        from auctions.forward.agenda import redraw_agendas

        post_migrate.connect(redraw_agendas, sender=self)
