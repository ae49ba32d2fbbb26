from portal.api.router import router
from settlement.load_response.api import assets, offers, programme

router.register("response-terms", programme.TermsViewSet, "programme")
router.register("response-events", programme.EventViewSet, "event")
router.register("enrolments", assets.EnrolmentViewSet, "enrolment")
router.register("response-assets", assets.AssetViewSet, "asset")
router.register("response-offers", offers.OfferViewSet, "offer")
router.register("curtailments", offers.CurtailmentViewSet, "curtailment")
router.register("pilot-offers", offers.PilotOfferViewSet, "pilot")
