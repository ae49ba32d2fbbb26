from django.urls import path

from auctions.forward.views import bidding, managing, reading

app_name = "forward"
urlpatterns = [
    path("", reading.AuctionList.as_view(), name="list"),
    path("new/", managing.CreateAuction.as_view(), name="create"),
    path("<int:pk>/", reading.Overview.as_view(), name="detail"),
    path("<int:pk>/terms/", managing.ChangeTerms.as_view(), name="terms"),
    path("<int:pk>/start/", managing.StartAuction.as_view(), name="start"),
    path("<int:pk>/cancel/", managing.CancelAuction.as_view(), name="cancel"),
    path("<int:pk>/rounds/new/", managing.OpenRound.as_view(), name="open"),
    path("<int:pk>/rounds/<int:number>/extend/", managing.ExtendRound.as_view(), name="extend"),
    path("<int:pk>/rounds/<int:number>/close/", managing.CloseRound.as_view(), name="close"),
    path("<int:pk>/rounds/<int:number>/confirmation/", reading.ConfirmationDownload.as_view(), name="confirmation"),
    path("<int:pk>/resources/", reading.EntrantList.as_view(), name="entrants"),
    path("<int:pk>/messages/", bidding.MessagesPage.as_view(), name="messages"),
    path("<int:pk>/results/", reading.ResultsPage.as_view(), name="results"),
    path("<int:pk>/results/filing/", reading.FilingDownload.as_view(), name="filing"),
    path("<int:pk>/results/approve/", managing.ApproveResults.as_view(), name="approve"),
    path("resources/<int:pk>/", bidding.EntrantPage.as_view(), name="entrant"),
    path("resources/<int:pk>/reject/", managing.RejectBid.as_view(), name="reject"),
    path("resources/<int:pk>/prorate/", bidding.ElectProration.as_view(), name="prorate"),
]
