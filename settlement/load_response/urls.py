from django.urls import include, path

from portal.web.imports import TemplateDownload
from portal.workflow.record_urls import record_urls
from settlement.files.response_tables import METER_DATA
from settlement.load_response.enrolling import ENROLMENTS
from settlement.load_response.pilot import PILOT_OFFERS
from settlement.load_response.views import assets, offers, programme

_pages = [
    path("assets/", assets.AssetList.as_view(), name="assets"),
    path("assets/<int:pk>/", assets.AssetPage.as_view(), name="asset"),
    path("assets/<int:pk>/baseline/", assets.BaselinePage.as_view(), name="baseline"),
    path("assets/<int:pk>/meter-data/<slug:month>/", assets.MeterDownload.as_view(), name="meter_data"),
    path("assets/<int:pk>/end/", assets.EndAsset.as_view(), name="end_asset"),
    path("meter-data/", assets.UploadPage.as_view(), name="upload"),
    path("meter-data/template/", TemplateDownload.as_view(tables=[METER_DATA]), name="template"),
    path("offers/", offers.OfferList.as_view(), name="offers"),
    path("offers/new/", offers.MakeOffer.as_view(), name="offer"),
    path("offers/<int:pk>/withdraw/", offers.WithdrawOffer.as_view(), name="withdraw_offer"),
    path("curtailments/", offers.CurtailmentList.as_view(), name="curtailments"),
    path("curtailments/new/", offers.RecordCurtailment.as_view(), name="curtail"),
    path("curtailments/<int:pk>/stop/", offers.StopCurtailment.as_view(), name="stop_curtailment"),
    path("events/", programme.EventList.as_view(), name="events"),
    path("events/new/", programme.DeclareEvent.as_view(), name="declare"),
    path("events/<int:pk>/", programme.EventPage.as_view(), name="event"),
    path("events/<int:pk>/end/", programme.ChangeEnd.as_view(), name="change_end"),
    path("events/<int:pk>/cancel/", programme.CancelEvent.as_view(), name="cancel"),
    path("terms/", programme.TermsPage.as_view(), name="terms"),
    path("terms/new/", programme.SetTerms.as_view(), name="set_terms"),
]
_enrolments = [
    path("", assets.EnrolmentList.as_view(), name="list"),
    path("new/", assets.StartEnrolment.as_view(), name="start"),
    *record_urls(ENROLMENTS),
]
_pilot = [
    path("", offers.PilotList.as_view(), name="list"),
    path("new/", offers.OfferToPilot.as_view(), name="start"),
    path("draw/", offers.DrawPage.as_view(), name="draw"),
    *record_urls(PILOT_OFFERS),
]
urlpatterns = [
    path("", include((_pages, "response"))),
    path("enrolments/", include((_enrolments, ENROLMENTS.namespace))),
    path("pilot/", include((_pilot, PILOT_OFFERS.namespace))),
]
