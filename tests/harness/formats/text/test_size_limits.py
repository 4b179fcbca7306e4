import gzip
import tracemalloc

import pytest

from harness.errors import InputError, UsageError
from harness.formats.graphs.reading import read_instance
from harness.formats.text.files import as_text, read_text


@pytest.mark.parametrize(
    ("content", "variable"),
    [
        ("p tw 50000001 0\n", "VERTICES"),
        ("p edge 5 500000001\n", "EDGES"),
        ("50000001 1 10\n1 2\n1 1\n", "VERTICES"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n50000001 50000001 0\n", "VERTICES"),
        ("%%MatrixMarket matrix array real general\n90000 90000\n", "EDGES"),
        ("~~~~~~~~\n", "VERTICES"),
        (":~~~~~~~~\n", "VERTICES"),
        ("50000001\n1 2\n2 3\n", "VERTICES"),
    ],
)
def test_a_header_beyond_a_cap_is_refused(content, variable):
    with pytest.raises(InputError, match=rf"f:\d: .* set WIDTHBENCH_MAX_{variable} to raise it"):
        read_instance(as_text("f", content.encode()))


@pytest.mark.parametrize(("variable", "size"), [("VERTICES", 4), ("EDGES", 3)])
@pytest.mark.parametrize("content", ["a b\nb c\nc d\n", "p tw 4 3\n1 2\n2 3\n3 4\n", "Ch\n"])
def test_a_cap_is_exact_and_can_be_moved(monkeypatch, content, variable, size):
    monkeypatch.setenv(f"WIDTHBENCH_MAX_{variable}", str(size - 1))
    with pytest.raises(InputError, match=variable):
        read_instance(as_text("f", content.encode()))
    monkeypatch.setenv(f"WIDTHBENCH_MAX_{variable}", str(size))
    assert read_instance(as_text("f", content.encode())).instance.graph.edge_count == 3
    monkeypatch.setenv(f"WIDTHBENCH_MAX_{variable}", "many")
    with pytest.raises(UsageError, match="must be a whole number"):
        read_instance(as_text("f", content.encode()))


def test_an_archive_beyond_the_cap_is_refused_without_being_held(monkeypatch, tmp_path):
    (tmp_path / "large").write_bytes(gzip.compress(b"\n" * 2**20) * 300)
    monkeypatch.setenv("WIDTHBENCH_MAX_FILE_MB", "299")
    tracemalloc.start()
    with pytest.raises(InputError, match="decompressed, it has more than the limit of 299 MB"):
        read_text(tmp_path / "large")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100 * 2**20
    monkeypatch.setenv("WIDTHBENCH_MAX_FILE_MB", "300")
    assert len(read_text(tmp_path / "large").data) == 300 * 2**20
