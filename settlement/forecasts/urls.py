from django.urls import path

from settlement.forecasts import views

app_name = "forecasts"
urlpatterns = [
    path("what-if/", views.WhatIfPage.as_view(), name="what_if"),
    path("estimate/", views.EstimatePage.as_view(), name="estimate"),
    path("compare-rules/", views.EditionsPage.as_view(), name="editions"),
    path("statements/compare/<int:pk>/", views.ComparePage.as_view(), name="compare"),
]
