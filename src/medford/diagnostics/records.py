"""The records that every layer reports with."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from medford.diagnostics.wording import count

Severity = Literal["error", "warning"]
# The errors that --permissible turns into warnings.
PERMISSIBLE = frozenset({"invalid-value", "missing-field"})


@dataclass(frozen=True, slots=True, kw_only=True)
class Diagnostic:
    """One mistake or doubt. Lines and columns count from 1; a whole file has neither."""

    file: str
    line: int | None = None
    column: int | None = None
    severity: Severity
    code: str
    tag: str | None = None
    message: str
    help: str
    excerpt: str = field(default="", compare=False, repr=False)
    length: int = field(default=1, compare=False, repr=False)

    def as_dict(self) -> dict[str, object]:
        """The diagnostic as `--format json` prints it."""
        return {
            "file": self.file,
            "line": self.line,
            "column": self.column,
            "severity": self.severity,
            "code": self.code,
            "tag": self.tag,
            "message": self.message,
            "help": self.help,
        }

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        return f"{place}: {self.severity}[{self.code}]: {self.message}"


class Problem(NamedTuple):
    """A diagnostic that has no place yet."""

    code: str
    message: str
    help: str
    severity: Severity = "error"

    def at(
        self,
        file: str,
        line: int | None = None,
        column: int | None = None,
        *,
        tag: str | None = None,
        excerpt: str = "",
        length: int = 1,
    ) -> Diagnostic:
        return Diagnostic(
            file=file,
            line=line,
            column=column,
            severity=self.severity,
            code=self.code,
            tag=None if tag is None else str(tag),
            message=self.message,
            help=self.help,
            excerpt=excerpt,
            length=length,
        )


@dataclass(frozen=True)
class Report:
    """Every diagnostic of one check."""

    diagnostics: tuple[Diagnostic, ...]

    @property
    def errors(self) -> list[Diagnostic]:
        return [found for found in self.diagnostics if found.severity == "error"]

    @property
    def warnings(self) -> list[Diagnostic]:
        return [found for found in self.diagnostics if found.severity == "warning"]

    @property
    def valid(self) -> bool:
        return not self.errors

    def as_dict(self) -> dict[str, object]:
        """The report as `--format json` prints it."""
        return {"valid": self.valid, "diagnostics": [each.as_dict() for each in self.diagnostics]}


class MedfordError(Exception):
    """Work could not be done. The message is written for the user."""


class InvalidDocumentError(MedfordError):
    """A document with errors was refused; `report` lists them."""

    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self.report = report

    def __str__(self) -> str:
        errors = self.report.errors
        return f"{count(len(errors), 'error')}, starting with {errors[0]}"
