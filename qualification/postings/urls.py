from django.urls import path

from qualification.postings import views

app_name = "postings"

urlpatterns = [
    path("postings/", views.PostingList.as_view(), name="list"),
    path("postings/new/", views.PublishPage.as_view(), name="publish"),
    path("postings/<int:pk>/", views.PostingPage.as_view(), name="detail"),
    path("filings/<slug:pk>/", views.FilingsPage.as_view(), name="filings"),
    path("search/", views.SearchPage.as_view(), name="search"),
]
