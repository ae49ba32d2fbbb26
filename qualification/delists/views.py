from portal.accounts.roles import QUALIFICATION_READERS
from portal.web.views import ListPage
from qualification.delists.lists import BidFilter
from qualification.delists.models import Bid
from qualification.delists.workflow import BID_STARTER
from qualification.entries.lists import AboutEntryTable
from qualification.entries.views import StartPage


class BidList(ListPage):
    roles = QUALIFICATION_READERS
    queryset = Bid.objects.with_details()
    table_class, filterset_class = AboutEntryTable, BidFilter
    title = "De-list bids"
    intro = "To make one, open the resource under Qualified Capacity."
    empty = "There are no de-list bids yet. Start one from the resource's page under Qualified Capacity."


class StartBid(StartPage):
    starter = BID_STARTER
    title = "Start a de-list bid"
    intro = (
        "A static bid takes capacity out for one period, and an export bid sells it outside New England. "
        "A permanent bid takes it out of this market for good, and a retirement bid out of every market."
    )
