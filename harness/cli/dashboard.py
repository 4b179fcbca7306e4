"""`widthbench dashboard`."""

import ipaddress
import os
import socket
import sys
from typing import Annotated

import typer

from harness.cli.shared.options import DEFAULT_STORE, Store
from harness.display.text.terminal import complain
from harness.errors import UsageError

# Left alone, Streamlit listens on every interface, looks up the public address, reports usage and asks for an e-mail.
_SETTINGS = {
    "server.headless": "true",
    "server.showEmailPrompt": "false",
    "server.fileWatcherType": "none",
    "browser.gatherUsageStats": "false",
    "client.toolbarMode": "viewer",
    "runner.magicEnabled": "false",
    "theme.light.primaryColor": "#0072B2",
    "theme.dark.primaryColor": "#3B9BD5",
}


def dashboard(
    db: Store = DEFAULT_STORE,
    port: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=1, max=65535, help="The port to listen on. Default: the first free one from 8501."
        ),
    ] = None,
    host: Annotated[
        str,
        typer.Option(
            metavar="ADDRESS", help="The address to listen on. 0.0.0.0 lets your network in, without a login."
        ),
    ] = "127.0.0.1",
) -> None:
    """Serve the dashboard."""
    address = _listenable(host, port)
    settings = _SETTINGS | {"server.address": str(address)}
    in_url = f"[{address}]" if address.version == 6 else str(address)
    # With a name to show, Streamlit does not ask a server on the internet for one.
    settings["browser.serverAddress"] = socket.gethostname() if address.is_unspecified else in_url
    if port is not None:
        settings["server.port"] = str(port)
    if not address.is_loopback:
        complain(f"warning: there is no login, so anyone who can reach this machine at {host} can read all of {db}")
    options = [f"--{key}={value}" for key, value in settings.items()]
    # -P keeps the user's own modules off the path.
    command = [sys.executable, "-P", "-m", "widthbench._launch", "dashboard", *options]
    os.execve(sys.executable, command, os.environ | {"WIDTHBENCH_DB": str(db.absolute())})


def _listenable(host: str, port: int | None) -> ipaddress.IPv4Address | ipaddress.IPv6Address:
    """Return the host's address, after making sure that a socket can be bound there."""
    try:
        family, kind, _, _, place = min(socket.getaddrinfo(host, port or 0, type=socket.SOCK_STREAM))
        with socket.socket(family, kind) as trial:
            trial.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            trial.bind(place)
    except (OSError, UnicodeError) as error:
        where = f"port {port} of {host!r}" if port else repr(host)
        reason = getattr(error, "strerror", "") or "no such name"
        raise UsageError(f"cannot listen on {where}: {reason.lower()}") from None
    return ipaddress.ip_address(place[0])
