"""Invented files in the layouts that ISO New England and the EIA publish."""

from tests.files.saving import as_xlsx

_ASSET = ["Asset ID", "Generator Name", "Resource ID", "Load Zone", "LP Name", "LP ID", "Settlement Only"]
_SEASONS = ["SCC (MW)", "SCC Effective Date"] * 2
ASSETS = [
    [1, "ELM 1", 501, "NEMA", "Elm Power", 77, "Modeled", "Non-Intermittent", 40.25, "7/1/2022", 45, "1/5/2023"],
    [2, "ELM 2", 501, "NEMA", "Elm Power", 77, "Modeled", "Non-Intermittent", 60.5, "8/1/2022", 65.125, "1/5/2023"],
    [3, "FIR WIND", 502, "ME", "Fir Energy", 78, "Modeled", "Intermittent", 7, "6/1/2022", 12, "10/1/2022"],
    [4, "ROOF", None, "CT", "Fir Energy", 78, "SOG", "Intermittent", 0.1, "6/1/2022", 0, "10/1/2022"],
]
TAGS = "Daily Tag\n***\nGEN,1,06/01/2023\n06/01/2023,-20\n***\nGEN,2,06/01/2023\n06/01/2023,-5\n***\n" + (
    "GEN,1,06/02/2023\n06/01/2023,-30\n"
)
TAGS_XML = """<?xml version="1.0" encoding="ISO-8859-1" ?>
<DailyTags><Asset CustomerId="GEN" AssetId="1" TagDate="06/01/2023">
<DailyTag CapPeriodBeginDate="06/01/2023" MWAmount="-27.5"/></Asset></DailyTags>"""
SYSTEM_LOAD = '"C","Load"\n"H","Date","Hour Ending","Total Load"\n"D","06/01/2023","01",12000.5\n"T","1 lines"\n'
OIL = "date,usd_per_gallon\n2023-06-01,2.77\n2023-06-02,\n"


def capability(assets=ASSETS):
    above = [*(None for _ in range(8)), "Summer", None, "Winter", None]
    grid = [["Seasonal Claimed Capability"], above, [*_ASSET, "Intermittent", *_SEASONS], *assets]
    return as_xlsx({"SCC_Report_Current": grid, "Notes": [["About this report"]]})


def prices(*rows, hub=True):
    """Each row is a date, an hour, a price and a load."""
    lines = (f"{row},99{',1' * hub}" for row in rows)
    return "\n".join([f"Date,Hour,RT_LMP,DEMAND,DA_LMP{',SYSLoad' * hub}", *lines])
