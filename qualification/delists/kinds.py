from django.db import models


class Kind(models.TextChoices):
    STATIC = "static", "Static de-list bid"
    AMBIENT = "ambient", "Static de-list bid for ambient air"
    EXPORT = "export", "Export bid"
    ADMINISTRATIVE = "administrative", "Administrative export de-list bid"
    PERMANENT = "permanent", "Permanent de-list bid"
    RETIREMENT = "retirement", "Retirement de-list bid"


STATIC = (Kind.STATIC, Kind.AMBIENT)
EXPORTS = (Kind.EXPORT, Kind.ADMINISTRATIVE)
FOR_GOOD = (Kind.PERMANENT, Kind.RETIREMENT)

TARIFF: dict[str, str] = {
    Kind.STATIC: "III.13.1.2.3.1.1",
    Kind.AMBIENT: "III.13.1.2.3.2.4",
    Kind.EXPORT: "III.13.1.2.3.1.3",
    Kind.ADMINISTRATIVE: "III.13.1.2.3.1.4",
    Kind.PERMANENT: "III.13.1.2.3.1.5",
    Kind.RETIREMENT: "III.13.1.2.3.1.5",
}
