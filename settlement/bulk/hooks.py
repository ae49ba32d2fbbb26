from portal.web.layouts import LAYOUTS
from settlement.bilaterals.models import Bilateral
from settlement.bulk.exporting import LAYOUT

LAYOUTS[Bilateral] = LAYOUT
