from allauth.account import urls as allauth_urls
from allauth.socialaccount.providers.openid_connect import views as oidc
from allauth.socialaccount.views import login_cancelled
from django.urls import include, path

from portal.accounts import views

# People join by invitation, and keep the address that it proved, so allauth's sign-up and email pages are left out.
_ALLAUTH_ROUTES = {
    "account_login",
    "account_logout",
    "account_inactive",
    "account_reauthenticate",
    "account_change_password",
    "account_set_password",
    "account_reset_password",
    "account_reset_password_done",
    "account_reset_password_from_key",
    "account_reset_password_from_key_done",
}

_pages = [
    path("account/", views.AccountPage.as_view(), name="account"),
    path("account/tokens/<int:pk>/revoke/", views.RevokeToken.as_view(), name="revoke_token"),
    path("account/untie/", views.UntiePage.as_view(), name="untie"),
    path("companies/", views.OrganisationList.as_view(), name="organisations"),
    path("companies/new/", views.AddOrganisation.as_view(), name="add_organisation"),
    path("people/", views.OwnOrganisation.as_view(), name="people"),
    path("people/of/<path:pk>/", views.OrganisationPage.as_view(), name="organisation"),
    path("people/invite/<path:pk>/", views.InvitePage.as_view(), name="invite"),
    path("people/<int:pk>/roles/", views.ChangeRoles.as_view(), name="roles"),
    path("people/<int:pk>/remove/", views.RemovePerson.as_view(), name="remove"),
    path("people/<int:pk>/reset/", views.ResetSecondFactor.as_view(), name="reset"),
    path("invitations/<int:pk>/cancel/", views.CancelInvitation.as_view(), name="cancel_invitation"),
    path("join/<str:secret>/", views.AcceptInvitation.as_view(), name="accept"),
]

urlpatterns = [
    path("accounts/", include([route for route in allauth_urls.urlpatterns if route.name in _ALLAUTH_ROUTES])),
    path("accounts/second-factor/", include("allauth.mfa.urls")),
    path("accounts/oidc/<provider_id>/login/", oidc.login, name="openid_connect_login"),
    path("accounts/oidc/<provider_id>/login/callback/", oidc.callback, name="openid_connect_callback"),
    path("accounts/oidc/cancelled/", login_cancelled, name="socialaccount_login_cancelled"),
    path("", include((_pages, "accounts"))),
]
