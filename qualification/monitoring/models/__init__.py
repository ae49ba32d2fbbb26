from qualification.monitoring.models.commitment import Commitment, Milestone
from qualification.monitoring.models.report import Report, ReportLine

__all__ = ["Commitment", "Milestone", "Report", "ReportLine"]
