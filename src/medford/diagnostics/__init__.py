"""What is wrong, as data: the diagnostic record, reports, and the errors that carry them."""

from medford.diagnostics.records import (
    PERMISSIBLE,
    Diagnostic,
    InvalidDocumentError,
    MedfordError,
    Problem,
    Report,
    Severity,
)

__all__ = [
    "PERMISSIBLE",
    "Diagnostic",
    "InvalidDocumentError",
    "MedfordError",
    "Problem",
    "Report",
    "Severity",
]
