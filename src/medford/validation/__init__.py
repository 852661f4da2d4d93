"""A Document and a vocabulary give diagnostics. Knows no output format."""

from pathlib import Path

from medford.diagnostics import PERMISSIBLE, Report
from medford.syntax.document import Document
from medford.syntax.reader import in_reading_order
from medford.validation.carried import Carried
from medford.validation.references import check_references
from medford.validation.rules import check_rules
from medford.validation.uncarried import check_uncarried
from medford.vocabulary.lookup import Vocabulary


def check_document(
    document: Document,
    vocabulary: Vocabulary,
    *,
    root: Path | None = None,
    template: bool = False,
    permissible: bool = False,
) -> Report:
    found = [each for each in document.diagnostics if not (template and each.code == "placeholder")]
    found += check_rules(document, vocabulary)
    found += check_references(document)
    carried = Carried(document, root)
    found += carried.diagnostics
    found += check_uncarried(carried, vocabulary)
    if permissible:
        found = [
            each.with_severity("warning") if each.code in PERMISSIBLE else each for each in found
        ]
    return Report(in_reading_order(document, found))
