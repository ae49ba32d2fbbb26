import django_filters
import django_tables2 as tables

from portal.web.filters import SearchFilter
from portal.web.tables import WIDE_ONLY, Figure, LinkColumn
from portal.web.templatetags import figures


class DepositFilter(django_filters.FilterSet):
    q = SearchFilter("project__name", "project__company__name", label="Project or sponsor")


class DepositTable(tables.Table):
    deposit = LinkColumn("Deposit", order_by="project__name")
    standing = tables.Column("State", orderable=False)
    sponsor = tables.Column("Sponsor", accessor="project__company", attrs=WIDE_ONLY)
    paid = Figure(figures.money, "Paid", orderable=False)
    costs = Figure(figures.money, "Costs", orderable=False)
    balance = Figure(figures.money, "Balance", orderable=False)
