"""Scripts and suite files rely on these names. Add to them, and take none away."""

import typer

from harness.cli import app
from harness.suites import schema
from harness.suites.suite_files import built_in_suites

FLAGS = {
    "run": "problem db label solver seed time-limit memory-limit jobs instances data-dir input-format precolours "
    "weights known keep-large-solutions only scheduler dry-run",
    "solve": "solver time-limit memory-limit seed td output output-format input-format precolours weights "
    "certificate json",
    "verify": "certificate solver time-limit memory-limit output output-format input-format precolours weights",
    "leaderboard": "db problem suite label format",
    "compare": "db problem suite label format",
    "regress": "baseline candidate baseline-file against build db problem suite solver seed time-limit memory-limit "
    "jobs data-dir threshold across-machines format output",
    "dashboard": "db port host",
    "report": "output db problem suite label",
    "export": "db problem suite label format",
    "merge": "db",
    "generate": "problem seed count output",
    "tune": "solver test trials seed db label time-limit memory-limit jobs data-dir",
}
KEYS = {
    schema.SuiteTable: "description include problem time_limit memory_limit_mb seeds instances solvers",
    schema.FilesTable: "files known decompositions input_format precolours weights k q",
    schema.PublicTable: "public known",
    schema.GeneratorTable: "generator count seed known",
    schema.SolverTable: "name command function needs repeatable exact",
}
SUITES = (
    "demo inddgo-k-trees inddgo-orderings named-graphs pace2017-bonus pace2017-exact pace2017-heuristic "
    "pace2020 pace2023 paper-classes paper-er paper-quick paper-sanity paper-tuning"
)


def test_the_commands_keep_their_flags():
    commands = typer.main.get_command(app).commands
    assert {"solvers", "suites"} <= commands.keys()
    for name, flags in FLAGS.items():
        assert set(flags.split()) <= {flag[2:] for option in commands[name].params for flag in option.opts}


def test_suite_files_keep_their_keys_and_the_built_in_ones_their_names():
    for table, keys in KEYS.items():
        assert set(keys.split()) <= table.model_fields.keys()
    assert set(SUITES.split()) <= built_in_suites().keys()
