"""Asks, in a terminal, for each placeholder of a text."""

import sys

from medford.authoring.placeholders import Form, Question
from medford.cli.terminal import painter, remark, safe
from medford.diagnostics.wording import count, shortened


def is_wanted(form: Form) -> bool:
    """Whether there is a person to ask, who says yes."""
    if not (sys.stdin.isatty() and sys.stderr.isatty() and form.marks()):
        return False
    reply = prompt(f"Fill in its {count(len(form.marks()), 'placeholder')} now? [Y/n] ")
    return reply is not None and reply.lower() in ("", "y", "yes")


def prompt(text: str) -> str | None:
    """None once the person has had enough."""
    print(safe(text), end="", file=sys.stderr, flush=True)
    try:
        return input().strip()
    except (EOFError, KeyboardInterrupt):
        remark("")
        return None


def fill_in(form: Form) -> None:
    remark("Enter leaves a line for later, - deletes it, and Ctrl-C stops and keeps your answers.")
    try:
        while question := form.question():
            _introduce(question, form)
            if not _settle(question, form):
                return
    except KeyboardInterrupt:
        remark("")


def _introduce(question: Question, form: Form) -> None:
    statement, block = question.statement, question.block
    remark("")
    if block and block is not statement:
        remark(f"@{block.tag} {shortened(block.value)}")
    vocabulary = form.job.settings.vocabulary
    definition = vocabulary.described(statement.tag).definition if statement else ""
    beside = question.mark.excerpt.partition("  #")[2]
    for hint in filter(None, (definition, beside.strip())):
        print(painter(sys.stderr)(f"  {safe(hint)}", "frame"), file=sys.stderr)


def _settle(question: Question, form: Form) -> bool:
    """Asks until the answer is sound. Says whether to go on."""
    start = question.mark.excerpt[: (question.mark.column or 1) - 1]
    while (reply := prompt(f"{start.strip()} ")) is not None:
        if reply in ("", "-"):
            if not (reply and form.delete(question)):
                form.skip()
            return True
        faults = form.answer(question, reply)
        for fault in faults:
            remark(f"  {fault.severity}: {fault.message}; {' '.join(fault.help.split())}")
        if all(fault.severity != "error" for fault in faults):
            return True
    return False
