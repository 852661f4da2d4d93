"""What is wrong, as data: the diagnostic record, reports, and the errors that carry them."""

from medford.diagnostics.records import (
    PERMISSIBLE,
    Addition,
    Diagnostic,
    InvalidDocumentError,
    MedfordError,
    NewLine,
    Problem,
    Report,
    Severity,
)

__all__ = [
    "PERMISSIBLE",
    "Addition",
    "Diagnostic",
    "InvalidDocumentError",
    "MedfordError",
    "NewLine",
    "Problem",
    "Report",
    "Severity",
]
