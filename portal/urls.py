from django.urls import include, path, re_path

from portal.web.finding import FindPage, GlossaryPage
from portal.web.imports import RequestProgress
from portal.web.views import HomePage

handler500 = "portal.web.errors.server_error"
urlpatterns = [
    path("api/v1/", include("portal.api.urls")),  # first, as routes are tried in turn and a rush comes here
    path("", HomePage.as_view(), name="home"),
    path("find/", FindPage.as_view(), name="find"),
    path("glossary/", GlossaryPage.as_view(), name="glossary"),
    re_path(r"^progress/(?P<watcher>[0-9a-f]{32})/$", RequestProgress.as_view(), name="progress"),
    path("", include("portal.accounts.urls")),
    path("", include("portal.market.urls")),
    path("", include("portal.workflow.urls")),
    path("status/", include("portal.operations.urls")),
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
    path("", include("settlement.availability.urls")),
    path("measurement-reports/", include("settlement.measurement.urls")),
    path("iso-files/", include("settlement.published.urls")),
    path("load-response/", include("settlement.load_response.urls")),
    path("", include("settlement.forecasts.urls")),
    path("demo/", include("demo.urls")),
]
