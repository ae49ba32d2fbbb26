from django.urls import path

from settlement.positions.views import PositionsPage

app_name = "positions"
urlpatterns = [path("", PositionsPage.as_view(), name="detail")]
