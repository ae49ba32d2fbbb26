from django.urls import path

from auctions.reconfiguration.views import bidding, managing, reading

app_name = "reconfiguration"
urlpatterns = [
    path("", reading.AuctionList.as_view(), name="list"),
    path("new/", managing.SchedulePage.as_view(), name="schedule"),
    path("<int:pk>/", reading.Overview.as_view(), name="detail"),
    path("<int:pk>/terms/", managing.ChangeTerms.as_view(), name="terms"),
    path("<int:pk>/cancel/", managing.CancelAuction.as_view(), name="cancel"),
    path("<int:pk>/clear/", managing.ClearAuction.as_view(), name="clear"),
    path("<int:pk>/approve/", managing.ApproveResults.as_view(), name="approve"),
    path("<int:pk>/resources/", reading.CapacityList.as_view(), name="capacities"),
    path("<int:pk>/upload/", bidding.UploadPage.as_view(), name="upload"),
    path("<int:pk>/download/", bidding.OrdersDownload.as_view(), name="download"),
    path("resources/<int:pk>/", bidding.CapacityPage.as_view(), name="capacity"),
    path("resources/<int:pk>/plan/", bidding.PlanPage.as_view(), name="plan"),
    path("resources/<int:pk>/plan/decide/", managing.DecidePlan.as_view(), name="decide"),
    path("resources/<int:pk>/reject/", managing.RejectOrders.as_view(), name="reject"),
]
