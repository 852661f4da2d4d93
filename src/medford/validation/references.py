"""Checks that each `@Major{name}` names a block."""

from medford.diagnostics import Diagnostic, Problem
from medford.diagnostics.wording import listed, quoted, shortened
from medford.syntax.document import Document, Flaw
from medford.syntax.includes import BlockIndex


def check_references(document: Document, index: BlockIndex) -> list[Diagnostic]:
    referring = [
        (statement, statement.reference)
        for block in document.blocks
        if block.tag.major_key != "freeform"
        for statement in block.statements
        if statement.reference and statement.flaw in (None, Flaw.DETACHED)
    ]
    found = []
    for statement, (key, name, braced) in referring:
        if index.named(key, name) or not (braced or index.tagged(key)):
            continue
        tag = shortened(statement.value.split()[0].partition("{")[0])
        similar = [f"{tag}{{{shortened(other)}}}" for other in index.closest_names(key, name)]
        help = f"did you mean {listed(similar)}?" if similar else f"add a {tag} block of that name"
        problem = Problem("dangling-reference", f"there is no {tag} named {quoted(name)}", help)
        found.append(statement.on_value(problem))
    return found
