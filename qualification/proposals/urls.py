from django.urls import path

from portal.workflow.record_urls import record_urls
from qualification.proposals import views
from qualification.proposals.workflow import PROPOSALS

app_name = PROPOSALS.namespace

urlpatterns = [
    path("", views.ProposalList.as_view(), name="list"),
    path("new/", views.StartProposal.as_view(), name="start"),
    path("<int:pk>/carry-over/", views.CarryOver.as_view(), name="carry_over"),
    *record_urls(PROPOSALS),
]
