"""The names of the invented market. None is meant to be a real company or plant."""

SELLER, BUYER, SPONSOR, LOAD, OUTSIDER = "700101", "700102", "700103", "700201", "700301"
PROVIDER, NON_PARTICIPANT = "700109", "700302"
LATE_SPONSOR, DEFAULTER = "700303", "700304"
# The automatic bidders' companies.
RIVALS = ("700104", "700106", "700107", "700111")

SUPPLIERS = {
    SELLER: "Kestrel Ridge Power LLC",
    BUYER: "Tamarack Generation Co.",
    SPONSOR: "Saltmarsh Renewables Inc.",
    "700104": "Ironwood Thermal Holdings",
    "700105": "Three Ledges Hydro LP",
    "700106": "Gannet Point Energy LLC",
    "700107": "Quarry Hill Generating",
    "700108": "Boreal Intertie Marketing",
    PROVIDER: "Lanternfish Demand Partners",
    "700110": "Stonewall Efficiency Trust",
    "700111": "Heron Bay Peaking LLC",
    "700112": "Whetstone Power Partners",
    "700113": "Fiddlehead Solar Cooperative",
    "700114": "Cormorant Energy Trading",
}
LOADS = {
    LOAD: "Millbrook Valley Electric",
    "700202": "Old Harbor Light and Power",
    "700203": "Upland Counties Cooperative",
    "700204": "Bayberry Retail Energy",
    "700205": "Wexcombe Municipal Light Department",
    "700206": "Sugarbush Community Power",
    "700207": "Tidewater Shore Utilities",
    "700208": "Copperbeech Energy Supply",
}
COMPANIES = {
    **SUPPLIERS,
    **LOADS,
    OUTSIDER: "Newcomer Energy LLC",
    NON_PARTICIPANT: "Pondside Pool Services",
    LATE_SPONSOR: "Thornapple Efficiency LLC",
    DEFAULTER: "Mayfly Retrofits Inc.",
}

PLACE_STARTS = (
    *("Alder", "Birch", "Cedar", "Crane", "Falcon", "Flint", "Hemlock", "Juniper", "Larch", "Loon"),
    *("Marten", "Osprey", "Otter", "Plover", "Slate", "Spruce", "Sumac", "Tern", "Thistle", "Wren"),
)
PLACE_ENDS = (
    *("Brook", "Cove", "Crossing", "Falls", "Harbor", "Hollow", "Landing"),
    *("Meadow", "Mills", "Neck", "Notch", "Pond", "Ridge"),
)
