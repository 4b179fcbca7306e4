"""Against published optima, the authors' own programs and PACE's validator. Skipped without those files."""

import csv
import itertools

import pytest

from harness.formats.graphs.reading import read_instance
from harness.formats.tables.known_values import read_known
from harness.formats.text.files import read_text
from harness.problems.mhv import PROBLEM as MHV
from harness.problems.mwis import PROBLEM as MWIS
from harness.problems.treedepth import PROBLEM as TREEDEPTH
from harness.problems.treewidth import PROBLEM as TREEWIDTH
from harness.problems.twinwidth import PROBLEM as TWINWIDTH
from harness.suites.instances.folders import instance_files
from harness.suites.instances.sources import FileSource, instance_name
from solvers.budget import Budget
from solvers.registry import solve


@pytest.mark.parametrize("given", [False, True], ids=["own decomposition", "given decomposition"])
@pytest.mark.parametrize("spec", ["exact-dp", "tuple-dp:W=10000"])
def test_the_low_width_optima_are_proved(public_instances, spec, given):
    folder = public_instances / "mhv"
    known, files = read_known(read_text(folder / "known.csv")), instance_files(folder / "low-width")
    assert len(files) == 8
    for file in files:
        instance = (
            FileSource(file, folder / "nice-td" / f"{instance_name(file)}.td.xz" if given else None)
            .load(MHV.vertex_data)
            .instance
        )
        result = solve("mhv", instance, spec)
        assert MHV.check(instance, result.solution) == result.bound == known[instance_name(file)].value, file.name


def test_greedy_equals_the_authors_program(public_instances):
    rows = csv.DictReader((public_instances / "mhv" / "peers.csv").read_text().splitlines())
    theirs = {row["instance"]: int(row["value"]) for row in rows if row["solver"] == "greedy"}
    sources = map(FileSource, instance_files(public_instances / "mhv"))
    assert len(theirs) == 55
    assert {
        source.name: solve("mhv", source.load(MHV.vertex_data).instance, "greedy").value for source in sources
    } == theirs


@pytest.mark.parametrize("kind", ["valid", "invalid"])
def test_verify_agrees_with_paces_validator_but_allows_blank_lines(public_instances, widthbench, scratch, kind):
    graphs = sorted((public_instances / "treewidth" / "format-tests" / kind).glob("*.gr"))
    assert len(graphs) > 15
    for graph in graphs:
        valid = kind == "valid" or graph.name.startswith("empty-line")
        solution = graph.with_suffix(".td")
        if not solution.exists():
            solution = scratch / "one-bag.td"
            count = read_instance(read_text(graph)).instance.graph.vertex_count if valid else 0
            solution.write_text(f"s td 1 {count} {count}\nb 1 {' '.join(map(str, range(1, count + 1)))}\n")
        expected = 0 if valid else 1 if graph.with_suffix(".td").exists() else 2
        assert widthbench("verify", "treewidth", graph, solution).status == expected, graph.name


def test_verify_finds_the_widths_of_paces_tiny_sequences(public_instances, widthbench):
    known = read_known(read_text(public_instances / "twinwidth" / "known.csv"))
    sequences = sorted((public_instances / "twinwidth" / "tiny").glob("*.tww"))
    assert len(sequences) == 10
    for sequence in sequences:
        done = widthbench("verify", "twinwidth", sequence.with_suffix(".gr.xz"), sequence)
        assert int(done.out) == known[sequence.stem].value


def test_verify_reads_inddgos_own_decomposition(public_instances, widthbench):
    folder = public_instances / "mwis"
    assert (
        widthbench("verify", "treewidth", folder / "graphs" / "1dc.64.dimacs.xz", folder / "1dc.64.tree").out == "32\n"
    )


def test_autos_bound_and_width_enclose_every_published_treewidth(public_instances):
    folder = public_instances / "treewidth"
    known, files = read_known(read_text(folder / "known.csv")), instance_files(folder / "named")
    files += instance_files(folder / "exact")
    assert len(files) == 205
    for file in files:
        instance = FileSource(file).load(TREEWIDTH.vertex_data).instance
        result = solve("treewidth", instance, "auto", budget=Budget.start(0.03))
        assert result.bound <= known[instance_name(file)].value <= TREEWIDTH.check(instance, result.solution), file.name


def test_the_twinwidths_of_paces_small_graphs_are_enclosed_and_the_tiny_ones_proved(public_instances):
    folder = public_instances / "twinwidth"
    known, tiny = read_known(read_text(folder / "known.csv")), instance_files(folder / "tiny")
    files = [*tiny, *instance_files(folder / "exact")]
    assert len(files) == 28
    for file, name in itertools.product(files, ("exact", "auto")):
        instance, optimum = FileSource(file).load(TWINWIDTH.vertex_data).instance, known[instance_name(file)].value
        result = solve("twinwidth", instance, f"{name}:steps=30000000")
        assert result.bound <= optimum <= TWINWIDTH.check(instance, result.solution), file.name
        assert file not in tiny or result.bound == result.value, file.name


def test_autos_bound_and_depth_enclose_every_published_treedepth(public_instances):
    folder = public_instances / "treedepth"
    known, files = read_known(read_text(folder / "known.csv")), instance_files(folder / "exact")
    assert len(files) == 45
    for file in files:
        instance = FileSource(file).load(TREEDEPTH.vertex_data).instance
        result = solve("treedepth", instance, "auto:steps=30")
        assert result.bound <= known[instance_name(file)].value <= TREEDEPTH.check(instance, result.solution), file.name


@pytest.mark.parametrize("spec", ["td-dp", "auto"])
def test_the_heaviest_sets_of_inddgos_graphs_are_proved(public_instances, spec):
    folder = public_instances / "mwis"
    known, files = read_known(read_text(folder / "known.csv")), instance_files(folder / "graphs")
    assert len(files) == 14
    for file in files:
        instance = FileSource(file).load(MWIS.vertex_data).instance
        result = solve("mwis", instance, spec)
        assert MWIS.check(instance, result.solution) == result.bound == known[instance_name(file)].value, file.name
