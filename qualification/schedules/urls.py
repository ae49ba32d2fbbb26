from django.urls import path

from qualification.schedules import views

app_name = "schedules"
urlpatterns = [
    path("", views.ScheduleList.as_view(), name="list"),
    path("new/", views.CreateSchedule.as_view(), name="create"),
    path("<slug:pk>/", views.SchedulePage.as_view(), name="detail"),
    path("<slug:pk>/figures/", views.ChangeSchedule.as_view(), name="change"),
]
