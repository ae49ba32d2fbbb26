from rest_framework.routers import DefaultRouter

# Each app registers its own view sets, in its `api` module.
router = DefaultRouter()
router.include_format_suffixes = False
