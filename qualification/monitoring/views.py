from portal.accounts.roles import QUALIFICATION_READERS
from portal.web.views import ListPage
from qualification.monitoring import lists
from qualification.monitoring.models import Commitment, Report


class CommitmentList(ListPage):
    roles = QUALIFICATION_READERS
    queryset = Commitment.objects.with_details()
    table_class, filterset_class = lists.CommitmentTable, lists.CommitmentFilter
    title = "Awards"
    intro = "New capacity that has cleared. The ISO monitors each project until it is built and tested."
    empty = "No new capacity has cleared yet."


class ReportList(ListPage):
    roles = QUALIFICATION_READERS
    queryset = Report.objects.with_details()
    table_class, filterset_class = lists.ReportTable, lists.ReportFilter
    title = "Progress reports"
    name_words = "Quarterly monthly"
    empty = "There are none yet. The portal opens one for each monitored award when a quarter ends."
