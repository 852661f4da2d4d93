"""Show what two files say differently, by block and value.

Layout, comments and the order of blocks do not count. The exit status is 1 if they differ.
"""

from itertools import groupby

from medford.authoring.differences import Comparison, Difference
from medford.authoring.rewriting import readable
from medford.cli import options
from medford.cli.inputs import job_for, source_of
from medford.cli.terminal import print_json, remark, say
from medford.diagnostics import MedfordError
from medford.diagnostics.wording import count
from medford.syntax.document import Document, Statement

# These leave the line in the document, where it can be compared.
_HARMLESS = ("placeholder", "empty-value", "no-statements", "undefined-macro", "unclosed-math")


def configure(parser: options.Parser) -> None:
    parser.add_argument("old", metavar="A", help="The older file, or - for standard input.")
    parser.add_argument("new", metavar="B", help="The newer file.")
    options.add_format(parser)


def run(arguments: options.Arguments) -> int:
    comparison = Comparison(_read(arguments.old, arguments), _read(arguments.new, arguments))
    differences = comparison.differences
    if arguments.format == "json":
        print_json({"same": not differences, "differences": list(map(_as_dict, differences))})
    else:
        _print(differences)
        order = "; the order differs" * comparison.is_reordered
        remark(
            f"{count(len(differences), 'difference') if differences else 'No differences'}{order}"
        )
    return int(bool(differences))


def _read(path: str, arguments: options.Arguments) -> Document:
    document = job_for(readable(source_of(path)), arguments).document
    for each in document.diagnostics:
        if each.code == "limit":
            raise MedfordError(f"{each.file}: {each.message}")
        if each.severity == "error" and each.code not in _HARMLESS:
            remark(f"warning: {each.file}:{each.line} was not compared: {each.message}")
    return document


def _as_dict(difference: Difference) -> dict[str, object]:
    def described(line: Statement | None) -> dict[str, object] | None:
        if line is None:
            return None
        return {"tag": line.tag, "value": line.value, "file": line.file, "line": line.tag_line}

    lines = {key: described(line) for key, line in difference._asdict().items()}
    return {"change": difference.change, **lines}


def _print(differences: list[Difference]) -> None:
    for number, (block, group) in enumerate(groupby(differences, key=lambda each: each.block)):
        own = list(group)
        if number:
            say()
        if block not in (own[0].old, own[0].new):
            _print_line(" ", block, "strong")
        for _, old, new in own:
            if old:
                _print_line("-", old, "error")
            if new:
                _print_line("+", new, "good")


def _print_line(sign: str, statement: Statement, style: str) -> None:
    for line in f"@{statement.tag} {statement.value}".split("\n"):
        say(f"{sign} {line.expandtabs()}".rstrip(), style)
