from csp.constants import UNSAFE_INLINE
from csp.decorators import csp_update
from django.urls import path, re_path
from django.utils.module_loading import autodiscover_modules
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from portal.api.errors import no_such_route
from portal.api.router import router

autodiscover_modules("api")
allow_swagger_styles = csp_update({"style-src": [UNSAFE_INLINE]})

app_name = "api"
urlpatterns = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", allow_swagger_styles(SpectacularSwaggerSplitView.as_view(url_name="api:schema")), name="docs"),
    *sorted(router.urls, key=lambda route: "bilaterals/" not in str(route.pattern)),  # first, for a deadline's rush
    re_path(r"^[\s\S]*/$", no_such_route, name="missing"),
]
