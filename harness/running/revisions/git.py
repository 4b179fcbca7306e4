"""Asks git about the repository of the current folder, which may be a shallow or partial clone."""

import os
import re
import subprocess
from pathlib import Path

from harness.errors import UsageError
from harness.names import listed

# In a hook, these would point the copy's checkout at the user's own index and files.
_STEERING = ("GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY")
_FETCHED = re.compile(r"^(\w+)\t[\w-]*\t(?:branch|tag) '(.+)' of (.+)$", re.MULTILINE)


def git(*arguments: str | Path, given: str = "") -> str:
    environment = {key: value for key, value in os.environ.items() if key not in _STEERING}
    try:
        done = subprocess.run(["git", *arguments], capture_output=True, env=environment, input=os.fsencode(given))
    except OSError as error:
        raise UsageError(f"comparing revisions needs git: {error.strerror}") from None
    if done.returncode:
        raise UsageError(f"cannot use git here: {os.fsdecode(done.stderr).strip()}")
    return os.fsdecode(done.stdout).strip("\n")


def git_or_none(*arguments: str | Path) -> str | None:
    """Return None where git fails, which is how many of its commands say no."""
    try:
        return git(*arguments)
    except UsageError:
        return None


def listed_files(folder: Path, *options: str) -> set[Path]:
    """Return what `git ls-files` lists in a checkout and in its submodules, by the paths from the folder."""
    tracked = _names(folder)
    found = _names(folder, *options) if options else set(tracked)
    for name in tracked:
        if os.path.lexists(folder / name / ".git") and not (folder / name).is_symlink():
            found |= {name / inner for inner in listed_files(folder / name, *options)}
    return {name for name in found if (folder / name).is_file()}


def _names(folder: Path, *options: str) -> set[Path]:
    return {Path(name) for name in git("-C", folder, "ls-files", "-z", *options).split("\0") if name}


def commit_named(reference: str) -> str:
    """A branch need not be a local one. The clones that CI makes often have it only on a remote, or in FETCH_HEAD."""
    git("rev-parse", "--git-dir")
    if commit := _commit(reference):
        return commit
    remotes = git("remote").split()
    tracking = {commit for remote in remotes if (commit := _commit(f"refs/remotes/{remote}/{reference}"))}
    if len(found := tracking or _last_fetched(reference, remotes)) == 1:
        return found.pop()
    raise UsageError(f"git knows no commit {reference!r} here: {_what_it_has(reference)}")


def commits_between(good: str, bad: str) -> list[str]:
    """Return a line for each commit after `good` up to `bad`, with its parents, whose lines come before it."""
    first, last = commit_named(good), commit_named(bad)
    lines = git("rev-list", "--topo-order", "--reverse", "--parents", last, f"^{first}").splitlines()
    if set(_own_file("shallow").split()) & {line.split()[0] for line in lines}:
        raise UsageError(
            f"this shallow clone lacks some of the history between {good} and {bad}: get it with git fetch --unshallow"
        )
    if not any(first in line.split() for line in lines):
        raise UsageError(f"--good must be an ancestor of --bad, but {good} is not an ancestor of {bad}")
    return lines


def _commit(reference: str) -> str | None:
    return git_or_none("rev-parse", "--verify", "--end-of-options", f"{reference}^{{commit}}")


def _last_fetched(reference: str, remotes: list[str]) -> set[str]:
    urls = {remote: git("remote", "get-url", "--", remote) for remote in remotes}
    return {
        commit
        for commit, name, url in _FETCHED.findall(_own_file("FETCH_HEAD"))
        if reference in (name, *(f"{remote}/{name}" for remote in remotes if _place(urls[remote]) == _place(url)))
    }


def _place(url: str) -> str:
    """FETCH_HEAD has a URL without its user and its ending."""
    return url.rpartition("://")[2].rpartition("@")[2].rstrip("/").removesuffix(".git")


def _own_file(name: str) -> str:
    path = Path(git("rev-parse", "--git-path", name))
    return os.fsdecode(path.read_bytes()) if path.is_file() else ""


def _what_it_has(reference: str) -> str:
    if git("rev-parse", "--is-shallow-repository") == "true":
        is_relative = re.search(r"[~^]", reference)
        command = "--unshallow" if is_relative else f"--depth 1 origin {reference.removeprefix('origin/')}"
        return f"this is a shallow clone, so get it with git fetch {command}"
    if not git("rev-list", "--all", "--max-count=1"):
        return "the repository has no commits yet"
    names = git("for-each-ref", "--format=%(refname:short)", "refs/heads", "refs/tags", "refs/remotes").split()
    return f"its branches and tags are {listed(names, 8)}" if names else "the repository has no branches or tags"
