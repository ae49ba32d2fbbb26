from django.urls import include, path

from portal.web.views import HomePage

urlpatterns = [
    path("", HomePage.as_view(), name="home"),
    path("", include("portal.accounts.urls")),
    path("", include("portal.market.urls")),
    path("", include("portal.workflow.urls")),
    path("schedules/", include("qualification.schedules.urls")),
    path("capacity/", include("qualification.entries.urls")),
    path("", include("qualification.existing.urls")),
    path("de-list-bids/", include("qualification.delists.urls")),
    path("", include("qualification.sponsors.urls")),
    path("proposals/", include("qualification.proposals.urls")),
    path("deposits/", include("qualification.deposits.urls")),
    path("", include("qualification.offers.urls")),
    path("", include("qualification.postings.urls")),
    path("", include("qualification.monitoring.urls")),
    path("", include("qualification.assurance.urls")),
    path("auctions/", include("auctions.forward.urls")),
    path("reconfigurations/", include("auctions.reconfiguration.urls")),
    path("bilaterals/", include("settlement.bilaterals.urls")),
    path("bilaterals/uploads/", include("settlement.bulk.urls")),
    path("positions/", include("settlement.positions.urls")),
    path("market-data/", include("settlement.inputs.urls")),
    path("runs/", include("settlement.runs.urls")),
    path("statements/", include("settlement.billing.urls")),
    path("", include("settlement.disputes.urls")),
    path("meter-data/", include("settlement.metering.urls")),
    path("", include("settlement.forecasts.urls")),
    path("demo/", include("demo.urls")),
    path("api/v1/", include("portal.api.urls")),
]
