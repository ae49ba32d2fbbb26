from django.urls import path

from qualification.entries import views

app_name = "entries"
urlpatterns = [
    path("", views.EntryList.as_view(), name="list"),
    path("<int:pk>/", views.EntryPage.as_view(), name="detail"),
]
