from django.urls import path

from portal.workflow import views

app_name = "workflow"
urlpatterns = [
    path("notices/", views.NoticeList.as_view(), name="notices"),
    path("notices/<int:pk>/", views.OpenNotice.as_view(), name="notice"),
    path("jobs/", views.JobList.as_view(), name="jobs"),
    path("jobs/<int:pk>/", views.JobPage.as_view(), name="job"),
    path("jobs/<int:pk>/progress/", views.JobProgress.as_view(), name="progress"),
    path("jobs/<int:pk>/load/", views.ConfirmPreview.as_view(), name="confirm"),
    path("queue/", views.QueuePage.as_view(), name="queue"),
    path("calendar/feed/", views.FeedPage.as_view(), name="feed_address"),
    path("calendar/feed/<str:secret>/deadlines.ics", views.Feed.as_view(), name="feed"),
    path("audit/", views.AuditList.as_view(), name="audit"),
]
