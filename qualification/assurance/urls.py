from django.urls import include, path

from portal.workflow.record_urls import record_urls
from qualification.assurance import views
from qualification.assurance.workflow import INSTRUMENTS

_accounts = [
    path("", views.OwnAccount.as_view(), name="own"),
    path("risk/", views.RiskList.as_view(), name="list"),
    path("interest/", views.InterestPage.as_view(), name="interest"),
    path("wire/<path:pk>/", views.WirePage.as_view(), name="wire"),
    path("profile/<path:pk>/", views.ProfilePage.as_view(), name="profile"),
    path("of/<path:pk>/", views.AccountPage.as_view(), name="detail"),
]
_instruments = [
    path("", views.InstrumentList.as_view(), name="list"),
    path("new/", views.StartInstrument.as_view(), name="start"),
    *record_urls(INSTRUMENTS),
]

urlpatterns = [
    path("assurance/", include((_accounts, "assurance"))),
    path("collateral/", include((_instruments, INSTRUMENTS.namespace))),
]
