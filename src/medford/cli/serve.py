"""Run the catalogue, in which a lab edits, searches and publishes its datasets.

Give it a first user with: medford admin add-user NAME --admin --data DIR
"""

import os
import socket
from contextlib import closing

from medford.cli import options
from medford.cli.background import until_stopped
from medford.cli.catalogue_options import add_location, importing_the_catalogue, open_catalogue
from medford.cli.terminal import remark
from medford.diagnostics import MedfordError
from medford.diagnostics.wording import cause


def configure(parser: options.Parser) -> None:
    """Declare the options of `medford serve`."""
    add_location(parser)
    help = "The port to listen on. The default is 8000."
    parser.add_argument("--port", type=int, default=8000, metavar="N", help=help)
    help = "The address to listen on. The default, 127.0.0.1, admits this computer only."
    parser.add_argument("--host", default="127.0.0.1", metavar="ADDRESS", help=help)
    help = (
        "Announce each change on this RabbitMQ server, such as amqp://user:password@host/. "
        "Setting MEDFORD_BUS is safer, as other users can see a command line."
    )
    parser.add_argument("--bus", metavar="URL", help=help)


def run(arguments: options.Arguments) -> int:
    """Serve until interrupted. Raises MedfordError if the port or the bus cannot be used."""
    with importing_the_catalogue():
        from medford.catalogue.service.bus.broker import Broker

    bus = arguments.bus or os.environ.get("MEDFORD_BUS")
    broker = Broker(bus) if bus else None
    with closing(open_catalogue(arguments, may_create=True)) as catalogue:
        with importing_the_catalogue():
            from medford.catalogue.web.app import serve

        host = arguments.host
        with _listener(host, arguments.port) as listener, until_stopped(catalogue, broker):
            shown = f"[{host}]" if ":" in host else host
            address = f"http://{shown}:{listener.getsockname()[1]}/"
            remark(f"The catalogue is at {address} (Ctrl-C stops it)")
            serve(catalogue, listener)
    remark("The catalogue has stopped")
    return 0


def _listener(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        raise MedfordError(f"cannot listen on {host} port {port}: {cause(error)}") from error
    # Without this, each answer on a kept connection waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
