from django.urls import path

from portal.market import views

app_name = "market"
urlpatterns = [
    path("resources/", views.ResourceList.as_view(), name="resources"),
    path("resources/<int:pk>/", views.ResourcePage.as_view(), name="resource"),
    path("outages/", views.OutageList.as_view(), name="outages"),
    path("outages/new/", views.AddOutage.as_view(), name="add_outage"),
    path("outages/<int:pk>/cancel/", views.CancelOutage.as_view(), name="cancel_outage"),
    path("periods/", views.PeriodList.as_view(), name="periods"),
    path("calendar/", views.WindowList.as_view(), name="windows"),
    path("calendar/new/", views.AddWindow.as_view(), name="add_window"),
    path("calendar/<int:pk>/", views.MoveWindow.as_view(), name="move_window"),
    path("holidays/", views.HolidayList.as_view(), name="holidays"),
    path("holidays/new/", views.AddHoliday.as_view(), name="add_holiday"),
    path("holidays/<slug:day>/remove/", views.RemoveHoliday.as_view(), name="remove_holiday"),
]
