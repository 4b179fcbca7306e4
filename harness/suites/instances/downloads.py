"""Brings a public set into the cache. Its folder appears there whole and checked, or not at all."""

import gzip
import os
import shutil
import ssl
import tarfile
import tempfile
import urllib.request
import zlib
from http.client import HTTPException
from pathlib import Path, PurePosixPath

import truststore
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn, TransferSpeedColumn

from harness.errors import UsageError
from harness.formats.text.size_limits import MEGABYTES
from harness.suites.instances.public_sets import PublicSet, public_sets
from solvers.compiler.cache import cache_directory, exclusive, readable

_ORIGIN, _MIRROR = "https://github.com", "WIDTHBENCH_MIRROR"
_TIMEOUT_S, _CHUNK = 30, 1 << 16


def cached_folder(wanted: PublicSet) -> Path:
    home = cache_directory() / "sets"
    folder = home / wanted.name
    if (kept := readable(folder)).is_dir() and wanted.files_in(kept):
        return kept
    advice = f"into {folder}, or name their folder with --data-dir"
    if wanted.repository is None:
        raise UsageError(
            f"{wanted.name} cannot be downloaded from here: get its graphs from {wanted.page} and put them {advice}"
        )
    url = f"{(os.environ.get(_MIRROR) or _ORIGIN).rstrip('/')}/{wanted.repository}/archive/{wanted.revision}.tar.gz"
    try:
        with exclusive(home) as lock:
            for abandoned in home.glob(".partial-*") if lock else ():
                shutil.rmtree(abandoned, ignore_errors=True)
            if not (folder.is_dir() and wanted.files_in(folder)):
                _fetch(wanted, url, home)
    except (OSError, ValueError, EOFError, HTTPException, tarfile.TarError, zlib.error) as error:
        reason = getattr(error, "reason", None) or getattr(error, "strerror", None) or error
        files = f"the graphs from its folder {' and '.join(wanted.folders)}"
        raise UsageError(f"cannot download {wanted.name} ({reason}): fetch {url} and unpack {files} {advice}") from None
    return folder


def _fetch(wanted: PublicSet, url: str, home: Path) -> None:
    """Download and check the set, and keep the other sets of the same archive too."""
    sets = [one for one in public_sets().values() if one.repository == wanted.repository]
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=home) as temporary:
        work = Path(temporary)
        _download(wanted.name, url, work / "archive")
        _unpack(work / "archive", sets, work)
        for one in sorted(sets, key=lambda one: one is not wanted):
            files = one.files_in(work / one.name)
            altered = one.altered(files)
            if one is wanted and (altered or not files):
                cause = f"{altered[0].name} fails its checksum" if altered else "its files are not in the archive"
                raise ValueError(cause)
            target = home / one.name
            if files and not altered and not (target.is_dir() and one is not wanted):
                (work / one.name).rename(target)


def _download(name: str, url: str, target: Path) -> None:
    columns = TextColumn(f"Downloading {name}"), BarColumn(), DownloadColumn(), TransferSpeedColumn()
    # The system's own certificates: python.org's builds for macOS come with none.
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    with urllib.request.urlopen(url, timeout=_TIMEOUT_S, context=context) as response, target.open("wb") as file:
        size = int(response.headers.get("Content-Length", 0))
        with Progress(*columns, console=Console(stderr=True)) as progress:
            task = progress.add_task("", total=size or None)
            while chunk := response.read(_CHUNK):
                progress.advance(task, file.write(chunk))
                _require_within_cap(file.tell())
        if file.tell() < size:
            raise ValueError("the connection broke off")


def _unpack(archive: Path, sets: list[PublicSet], work: Path) -> None:
    """Extract only plain files, and drop the folders from their paths, so that nothing lands outside `work`."""
    for one in sets:
        (work / one.name).mkdir()
    size = 0
    with gzip.open(archive) as stream, tarfile.open(fileobj=stream, mode="r|") as members:
        for member in members:
            size += member.size
            _require_within_cap(size)
            path = PurePosixPath(member.name)
            for one in sets:
                is_ours = member.isfile() and "/".join(path.parts[1:-1]) in one.folders and one.has_file(path)
                if is_ours and (content := members.extractfile(member)):
                    with (work / one.name / path.name).open("wb") as file:
                        shutil.copyfileobj(content, file)
        # gzip's own checksum comes last.
        stream.read(_CHUNK)


def _require_within_cap(size: int) -> None:
    if size > MEGABYTES.value << 20:
        raise ValueError(MEGABYTES.refusal())
