"""Repair, in place, the mistakes that can be read in only one way.

The exit status is 1 if errors remain for you to mend, or if --diff has something to show.
"""

import sys
from collections.abc import Iterator
from functools import partial
from itertools import groupby

from medford.authoring.fixing import Fixed, fixed
from medford.cli import options
from medford.cli.in_place import add_paths, for_each_file, put_back
from medford.cli.inputs import job_for
from medford.cli.rendering import tally
from medford.cli.terminal import print_document, remark, say
from medford.diagnostics.wording import as_argument, count, shortened
from medford.syntax.source import Source

_MOST_SHOWN = 40
_CONTEXT = 3


def configure(parser: options.Parser) -> None:
    add_paths(parser)
    parser.flag("--diff", help="Change nothing; show what would change.")
    options.add_profiles(parser)


def run(arguments: options.Arguments) -> int:
    return for_each_file(arguments.paths, partial(_fix, arguments))


def _fix(arguments: options.Arguments, source: Source) -> int:
    result = fixed(source, lambda each: job_for(each, arguments).check())
    if arguments.diff:
        _print_diff(source, result.text)
    else:
        put_back(source, result.text)
        _list_repairs(result)
    done = f"{count(len(result.applied), 'repair')} {'to make' if arguments.diff else 'made'}"
    left = result.report.diagnostics
    advice = f"; {tally(left)} left for you, see: medford validate {as_argument(source.name)}"
    remark(f"{source.name}: {done}{advice * bool(left)}")
    return int(not result.report.valid or (arguments.diff and bool(result.applied)))


def _list_repairs(result: Fixed) -> None:
    for each in result.applied[:_MOST_SHOWN]:
        typed = each.excerpt[(each.column or 1) - 1 :][: each.length]
        remark(f"{each.file}:{each.line}: {shortened(typed)} -> {shortened(each.fix or '')}")
    if rest := result.applied[_MOST_SHOWN:]:
        remark(f"and {len(rest):,} more")


def _print_diff(source: Source, text: str) -> None:
    for line in _unified_diff(source.name, source.lines, text.split("\n")):
        if sys.stdout.isatty():
            say(line.expandtabs(), {"-": "error", "+": "good"}.get(line[:1]))
        else:
            print_document(f"{line}\n".encode(errors="replace"))


def _unified_diff(name: str, old: list[str], new: list[str]) -> Iterator[str]:
    """Repairs move no line, so there is nothing for difflib, which is quadratic, to search for."""
    changed = [at for at, line in enumerate(old) if line != new[at]]
    length = len(old) - (not old[-1])
    near = {
        n for at in changed for n in range(max(at - _CONTEXT, 0), min(at + _CONTEXT + 1, length))
    }
    yield from (f"--- {name}", f"+++ {name}") if changed else ()
    for _, run in groupby(enumerate(sorted(near)), key=lambda pair: pair[1] - pair[0]):
        hunk = [at for _, at in run]
        yield "@@ -{0},{1} +{0},{1} @@".format(hunk[0] + 1, len(hunk))
        for at in hunk:
            for line in [f" {old[at]}"] if old[at] == new[at] else [f"-{old[at]}", f"+{new[at]}"]:
                yield line
                yield from ["\\ No newline at end of file"] * (at == len(old) - 1)
