from django.urls import include, path

from portal.web.views import HomePage

urlpatterns = [
    path("", HomePage.as_view(), name="home"),
    path("", include("portal.accounts.urls")),
    path("", include("portal.market.urls")),
    path("", include("portal.workflow.urls")),
    path("proposals/", include("qualification.proposals.urls")),
    path("bilaterals/", include("settlement.bilaterals.urls")),
    path("market-data/", include("settlement.inputs.urls")),
    path("runs/", include("settlement.runs.urls")),
    path("statements/", include("settlement.billing.urls")),
    path("demo/", include("demo.urls")),
    path("api/v1/", include("portal.api.urls")),
]
