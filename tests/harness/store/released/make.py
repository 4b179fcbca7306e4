"""Writes the store of the current format version, as `python tests/harness/store/released/make.py`.

Run it only while that version is unreleased.
"""

import lzma
import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb

from harness.store.schema import current_version

GRAPH = "a b\nb c\nc d\nd a\na e\ne f\nf Zoë\nZoë c\n"
TREEWIDTH = """
problem = "treewidth"
[[instances]]
files = "théta.edges"
known = "known.csv"
[[instances]]
generator = "network"
name = "karate"
[[solvers]]
name = "min-degree"
[[solvers]]
name = "rtw"
[[solvers]]
name = "wrong"
command = ["echo", "s td 1 1 6"]
"""
OTHERS = {"mhv": "tuple-dp:W=8", "mwis": "td-dp", "treedepth": "auto", "twinwidth": "exact"}
DIES = """
problem = "mwis"
[[instances]]
files = "théta.edges"
[[solvers]]
name = "dies"
command = ["sh", "-c", "echo 1; echo 1; echo last words >&2; kill -SEGV $$"]
"""

with tempfile.TemporaryDirectory() as temporary:
    folder, stem = Path(temporary, "fx"), Path(__file__).resolve().with_name(f"version-{current_version()}")
    folder.mkdir()
    files = {"théta.edges": GRAPH, "known.csv": "instance,value,kind\nthéta,2,optimum\n", "tw.toml": TREEWIDTH}
    for name, content in (files | {"dies.toml": DIES, "colours.csv": "a,red\nc,blue\n"}).items():
        (folder / name).write_text(content)

    def widthbench(*words):
        subprocess.run([Path(sys.executable).with_name("widthbench"), *words], cwd=folder, check=True)

    widthbench("run", "tw.toml", "--label", "one")
    widthbench("run", "tw.toml", "dies.toml", "--label", "two")
    for problem, spec in OTHERS.items():
        colours = ["--precolours", "colours.csv"] if problem == "mhv" else []
        widthbench("run", "--problem", problem, "théta.edges", "--solver", spec, "--label", "two", *colours)
    (folder / "paper.csv").write_text("instance,solver,value\nthéta,theirs,2\n")
    widthbench("import", "paper.csv", "--problem", "treewidth", "--label", "paper")
    with duckdb.connect(folder / "widthbench.duckdb") as connection:
        connection.execute("UPDATE runs SET machine = 'a-machine'")
        scrubbed = "UPDATE runs SET origin = replace(origin, $1, '/fx'), invocation = replace(invocation, $1, '/fx')"
        connection.execute(scrubbed, [str(folder.resolve())])
        connection.execute("UPDATE batches SET machine = 'a-machine', hardware = '{}'")
    widthbench("merge", "widthbench.duckdb", "--db", "clean.duckdb")
    widthbench("export", f"{stem}.json", "--db", "clean.duckdb")
    Path(f"{stem}.duckdb.xz").write_bytes(lzma.compress((folder / "clean.duckdb").read_bytes()))
