from django.urls import path

from portal.workflow.record_urls import record_urls
from settlement.bilaterals import views
from settlement.bilaterals.workflow import BILATERALS

app_name = BILATERALS.namespace
urlpatterns = [
    path("", views.BilateralList.as_view(), name="list"),
    path("new/", views.ChooseMonth.as_view(), name="months"),
    path("new/<slug:month>/", views.EnterBilateral.as_view(), name="enter"),
    *record_urls(BILATERALS),
]
