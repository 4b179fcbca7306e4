"""`widthbench dashboard`."""

import os
import socket
import sys
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.options import DEFAULT_STORE, Store
from harness.errors import UsageError

_ADDRESS = "127.0.0.1"
# Left alone, Streamlit listens on every interface, looks up the public address, reports usage and asks for an e-mail.
_SETTINGS = {
    "server.address": _ADDRESS,
    "server.headless": "true",
    "server.showEmailPrompt": "false",
    "server.fileWatcherType": "none",
    "browser.gatherUsageStats": "false",
    "client.toolbarMode": "viewer",
    "theme.primaryColor": "#0072B2",
}


def dashboard(
    db: Store = DEFAULT_STORE,
    port: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=65535, help="Default: the first free one from 8501.")
    ] = None,
) -> None:
    """Serve the dashboard, to this machine only."""
    settings = dict(_SETTINGS)
    if port is not None:
        _require_free(port)
        settings["server.port"] = str(port)
    script = Path(__file__).resolve().parents[2] / "dashboard" / "app.py"
    options = [f"--{key}={value}" for key, value in settings.items()]
    # -P keeps a `harness.py` or `dashboard/` in the current folder from shadowing ours.
    command = [sys.executable, "-P", "-m", "streamlit", "run", str(script), *options]
    os.execve(sys.executable, command, os.environ | {"WIDTHBENCH_DB": str(db.absolute())})


def _require_free(port: int) -> None:
    try:
        socket.create_server((_ADDRESS, port)).close()
    except OSError as error:
        raise UsageError(f"cannot listen on port {port}: {os.strerror(error.errno or 0).lower()}") from None
