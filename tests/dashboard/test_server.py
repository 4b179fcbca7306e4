import os
import socket

import psutil
import pytest

from tests.support.browser import served


def test_the_server_listens_on_loopback_alone(tmp_path):
    with served(tmp_path / "s.duckdb") as server:
        process = psutil.Process(server.pid)
        assert {connection.laddr.ip for connection in process.net_connections()} == {"127.0.0.1"}
        assert "--browser.gatherUsageStats=false" in process.cmdline()


def test_a_taken_port_is_an_error(widthbench):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"cannot listen on port {port}" in widthbench("dashboard", "--port", port).err


@pytest.mark.parametrize(("host", "is_open"), [("0.0.0.0", True), ("localhost", False)])
def test_a_host_beyond_loopback_warns_that_there_is_no_login(widthbench, monkeypatch, host, is_open):
    commands = []
    monkeypatch.setattr(os, "execve", lambda _program, command, _environment: commands.append(command))
    assert ("there is no login" in widthbench("dashboard", "--host", host).err) == is_open
    assert f"--server.address={host if is_open else '127.0.0.1'}" in commands[0]
    # Or Streamlit would ask a server on the internet for the machine's address.
    assert any(word.startswith("--browser.serverAddress=") for word in commands[0])
