from django.urls import path

from qualification.sponsors import views

app_name = "sponsors"

urlpatterns = [
    path("register/", views.RegisterPage.as_view(), name="register"),
    path("registrations/", views.RegistrationList.as_view(), name="list"),
    path("registrations/<int:pk>/", views.RegistrationPage.as_view(), name="detail"),
    path("registrations/<int:pk>/admit/", views.AdmitPage.as_view(), name="admit"),
    path("registrations/<int:pk>/refuse/", views.RefusePage.as_view(), name="refuse"),
    path("registrations/<int:pk>/membership/", views.MembershipPage.as_view(), name="membership"),
]
