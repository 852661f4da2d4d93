"""The `medford` command: arguments in, rendering out. It holds no rule."""

import os
import signal
import sys
from importlib import import_module
from typing import NoReturn

import click

from medford.cli import options
from medford.cli.terminal import remark
from medford.diagnostics import MedfordError
from medford.diagnostics.wording import cause

# Each is a module of this package, loaded only when it is called.
COMMANDS = ("validate", "explain", "status", "compile", "verify", "fetch", "export")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"medford.cli.{cmd_name}").command
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        return super().parse_args(ctx, options.command_first(args, COMMANDS))


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@options.common
def medford() -> None:
    """Check research metadata written in MEDFORD, and pack it with its data.

    Start with: medford validate study.mfd
    """


def main() -> NoReturn:
    _prepare_process()
    try:
        status = _run(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:
        status = 141  # the reader has what it wanted, as with `| head`
    except KeyboardInterrupt:
        remark("medford: interrupted; nothing half-finished has taken the place of a result")
        status = 130
    except (MedfordError, OSError, MemoryError) as error:
        if options.is_debugging:
            raise
        remark(f"medford: {_explained(error)}")
        status = 2
    _exit(status)


def _run(arguments: list[str]) -> int:
    try:
        with medford.make_context("medford", arguments) as context:
            return medford.invoke(context) or 0
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.ClickException as error:
        error.show()
        return 2


def _explained(error: Exception) -> str:
    if isinstance(error, OSError):
        return f"{error.filename or 'cannot write the output'}: {cause(error)}"
    return "there is not enough memory for this" if isinstance(error, MemoryError) else str(error)


def _prepare_process() -> None:
    # In a bare C locale Python could not even name a file with an accent.
    if sys.getfilesystemencoding() == "ascii" and not sys.flags.utf8_mode and os.name == "posix":
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        getattr(sys, name).reconfigure(errors="backslashreplace")
    # A batch system's request to stop should tidy up as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)


def _exit(status: int) -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            # Or Python would try again as it ends, and print a traceback.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    sys.exit(status)
