from django.urls import path

from portal.workflow.record_urls import record_urls
from qualification.delists import views
from qualification.delists.workflow import BIDS

app_name = BIDS.namespace

urlpatterns = [
    path("", views.BidList.as_view(), name="list"),
    path("new/<int:pk>/", views.StartBid.as_view(), name="start"),
    *record_urls(BIDS),
]
