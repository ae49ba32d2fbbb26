from django.urls import path

from demo import views

app_name = "demo"
urlpatterns = [
    path("sign-in/", views.SignInAs.as_view(), name="sign_in"),
    path("tour/", views.TourPage.as_view(), name="tour"),
    path("clock/", views.ClockPage.as_view(), name="clock"),
    path("auctions/<int:pk>/skip/", views.SkipRound.as_view(), name="skip"),
]
