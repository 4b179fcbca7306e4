import re

import pytest
from typer.main import get_command

from harness.cli import app
from harness.running.provenance import code_fingerprint

COMMANDS = get_command(app).commands


@pytest.mark.parametrize("name", COMMANDS)
def test_help_explains_every_argument_and_option_without_python_types(widthbench, name):
    assert all(parameter.help for parameter in COMMANDS[name].params)
    done = widthbench(name, "--help")
    assert done.out.startswith(f"Usage: widthbench {name} [OPTIONS]")
    assert not re.search(r"<(str|path|list)|\{[A-Z]|\[\[|x[<>]=|\[default|\[required", done.out)


def test_help_keeps_the_defaults_and_what_is_required(widthbench):
    text = " ".join(widthbench("bisect", "--help").out.split())
    assert "[OPTIONS] SUITE Find" in text
    assert "A commit without the regression. Required." in text and "in parallel. Default: 1. --" in text
    assert "greater than or equal to 0" in widthbench("run", "demo", "--seed", -1).err


def test_the_version_names_the_code_as_a_batch_does(widthbench):
    done = widthbench("--version")
    assert done.status == 0 and re.fullmatch(rf"widthbench [\d.]+ \(code {code_fingerprint()[:8]}; .*\)\n", done.out)
