"""Checks a commit and its submodules out into a new folder, which borrows the objects of the user's repository.

`git clone` would not do: it leaves out what a shallow clone has on no branch, and what a partial one has yet to fetch.
"""

import os
import shutil
from pathlib import Path

from harness.errors import UsageError
from harness.running.revisions.git import git, git_or_none

_SUBMODULE_MODE = "160000 "


def check_out(repository: Path, commit: str, copy: Path) -> list[Path]:
    """Return the places in the working tree of the submodules whose commits could not be had."""
    return _check_out(Path(git("-C", repository, "rev-parse", "--absolute-git-dir")), repository, commit, copy)


def _check_out(source: Path, tree: Path, commit: str, copy: Path) -> list[Path]:
    """`source` is a git directory, and `tree` is where its files are, or were, in the working tree."""
    copy.mkdir(parents=True, exist_ok=True)
    # A submodule that has been removed still names its old folder, which git would fail to enter.
    there = ("--git-dir", source, "--work-tree", copy)
    common = source / git("-C", source, *there, "rev-parse", "--git-common-dir")
    git("init", "--quiet", "--template=", f"--object-format={git(*there, 'rev-parse', '--show-object-format')}", copy)
    (copy / ".git/objects/info/alternates").write_bytes(os.fsencode(common / "objects") + b"\n")
    if (common / "shallow").is_file():
        shutil.copy(common / "shallow", copy / ".git")
    # A build may ask git for the version, and Git LFS takes its files from the origin.
    tags = git(*there, "for-each-ref", "--format=create %(refname) %(objectname)", "refs/tags")
    git("-C", copy, "update-ref", "--stdin", given=tags and f"{tags}\n")
    git("-C", copy, "remote", "add", "origin", common)
    origin = git_or_none(*there, "remote", "get-url", "origin") or common
    if git_or_none(*there, "cat-file", "-e", commit) is None:
        git("-C", copy, "fetch", "--quiet", "--depth=1", "--", origin, commit)
    elif git_or_none(*there, "config", "--get-regexp", r"\.(promisor|partialclone)$"):
        # Counting the lines makes a partial clone fetch the files that it lacks, and all in one request.
        nothing = git(*there, "hash-object", "-t", "tree", "--stdin")
        git(*there, "diff-tree", "-r", "--shortstat", "--no-renames", nothing, commit)
    git("-C", copy, "checkout", "--quiet", "--no-recurse-submodules", "--detach", commit)
    # A submodule's URL may be relative to this one.
    git("-C", copy, "remote", "set-url", "--", "origin", origin)
    return _check_out_submodules((source, common), tree, copy)


def _check_out_submodules(sources: tuple[Path, Path], tree: Path, copy: Path) -> list[Path]:
    missing = []
    for name, path, commit in _submodules(copy):
        if (tree / path).is_dir() and not any((tree / path).iterdir()):
            # The working tree does without it, and so can the copy.
            continue
        places = (tree / path / ".git", *(source / "modules" / name for source in sources))
        own = next(filter(None, (git_or_none("rev-parse", "--resolve-git-dir", place) for place in places)), None)
        try:
            if own:
                missing += _check_out(Path(own), tree / path, commit, copy / path)
            else:
                git("-C", copy, "submodule", "update", "--quiet", "--init", "--recursive", "--", path)
        except UsageError:
            shutil.rmtree(copy / path, ignore_errors=True)
            missing.append(tree / path)
    return missing


def _submodules(copy: Path) -> list[tuple[str, str, str]]:
    """Return the name, the path and the commit of each."""
    settings = git_or_none("config", "-z", "--file", copy / ".gitmodules", "--get-regexp", r"^submodule\..*\.path$")
    pairs = (setting.partition("\n") for setting in (settings or "").split("\0"))
    names = {path: key.removeprefix("submodule.").removesuffix(".path") for key, _, path in pairs}
    entries = (entry.partition("\t") for entry in git("-C", copy, "ls-files", "--stage", "-z").split("\0"))
    return [(names.get(path, path), path, head.split()[1]) for head, _, path in entries if head[:7] == _SUBMODULE_MODE]
