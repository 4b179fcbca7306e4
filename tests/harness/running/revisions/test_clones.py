"""Revisions in the clones that CI makes, and with submodules. Every origin is a local folder."""

import shutil
from pathlib import Path

import pytest

from harness.errors import UsageError
from harness.running.provenance import describe_batch
from harness.running.revisions.git import commit_named, commits_between
from harness.running.revisions.revision import copy_of
from tests.harness.cli.test_regress import PATH, git
from tests.harness.running.revisions.test_right_code import CAUGHT, GOOD, POOR, answering, put, suite

FILE_URLS = {"GIT_CONFIG_COUNT": "1", "GIT_CONFIG_KEY_0": "protocol.file.allow", "GIT_CONFIG_VALUE_0": "always"}


def save(folder):
    git("-C", folder, "add", ".")
    git("-C", folder, "commit", "--message", "next")


@pytest.fixture(scope="module")
def origins(tmp_path_factory):
    """`top` has the submodule `outer`, which has `inner`. The solver lies in that, and is worse on the branch `pr`."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder := tmp_path_factory.mktemp("origins"))
        for key, value in FILE_URLS.items():
            patch.setenv(key, value)
        for name, part in (("inner", None), ("outer", "inner"), ("top", "outer")):
            git("init", "--initial-branch", "main", name)
            git("-C", name, "config", "uploadpack.allowFilter", "true")
            put(f"{name}/deep/version", "old")
            if part:
                git("-C", name, "submodule", "add", f"../{part}")
            else:
                answering("inner/solve", GOOD)
            save(name)
        git("-C", "top", "tag", "--annotate", "--message", "one", "v1")
        git("-C", "top", "checkout", "-b", "pr")
        answering("inner/solve", POOR)
        for name, part in (("inner", None), ("outer", "inner"), ("top", "outer")):
            put(f"{name}/deep/version", "new")
            if part:
                git("-C", f"{name}/{part}", "pull", "--no-recurse-submodules")
            save(name)
    return folder


@pytest.fixture
def clone(origins, scratch, monkeypatch):
    for key, value in FILE_URLS.items():
        monkeypatch.setenv(key, value)
    monkeypatch.delenv("GIT_NO_LAZY_FETCH", raising=False)

    def make(*options):
        git("clone", "--branch", "pr", *options, (origins / "top").as_uri(), "clone")
        monkeypatch.chdir("clone")
        git("checkout", "--detach")

    return make


def versions_at(reference):
    with copy_of(reference, None) as revision:
        return [path.read_text() for path in revision.copy.rglob("version")]


def repository_files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_a_branch_that_a_shallow_clone_has_only_just_fetched_goes_by_all_its_names(clone):
    clone("--depth=1")
    with pytest.raises(UsageError, match="get it with git fetch --depth 1 origin main"):
        commit_named("origin/main")
    git("fetch", "--depth=1", "origin", "main")
    before = repository_files()
    assert [versions_at(name) for name in ("origin/main", "main", "FETCH_HEAD")] == [["old"]] * 3
    assert repository_files() == before
    with pytest.raises(UsageError, match="git knows no commit"):
        commit_named("upstream/main")


@pytest.mark.parametrize("option", ["--filter=blob:none", "--filter=tree:0"])
def test_a_partial_clone_fetches_what_it_lacks(clone, option):
    clone(option, "--recurse-submodules", "--also-filter-submodules")
    assert versions_at("main") == ["old"] * 3


def test_a_linked_worktree_has_the_revision_and_its_tags(clone, monkeypatch):
    clone()
    git("worktree", "add", "../linked")
    monkeypatch.chdir("../linked")
    git("submodule", "update", "--init", "--recursive")
    assert versions_at("main") == ["old"] * 3
    with copy_of("main", None) as revision:
        assert git("-C", revision.copy, "describe") == b"v1\n"


def test_a_regression_in_a_nested_shallow_submodule_is_found_and_the_clone_stays_as_it_is(clone, widthbench):
    clone("--depth=1", "--recurse-submodules", "--shallow-submodules")
    git("fetch", "--depth=1", "--no-recurse-submodules", "origin", "main")
    put("path.gr", PATH)
    suite("outer/inner/solve")
    git("status")
    before = {path: data for path, data in repository_files().items() if path.name != "index"}
    command = ("regress", "own.toml", "--against", "origin/main", "--db", "../runs.duckdb", "--threshold", 10_000)
    done = widthbench(*command)
    assert (done.status, CAUGHT in done.out) == (1, True), done.err
    assert {path: data for path, data in repository_files().items() if path.name != "index"} == before

    git("-C", "outer/inner", "remote", "set-url", "origin", Path("absent").absolute())
    done = widthbench(*command)
    assert (done.status, "git -C outer/inner fetch --unshallow" in done.err) == (2, True), done.err


def test_a_submodule_that_has_since_been_removed_is_still_checked_out(clone):
    clone("--recurse-submodules")
    git("rm", "outer")
    assert versions_at("main") == ["old"] * 3
    shutil.rmtree(".git/modules")
    assert versions_at("main") == ["old"] * 3


def test_each_edit_in_a_submodule_gets_its_own_label(clone):
    clone("--recurse-submodules")
    labels = set()
    for text in ("one", "two"):
        put("outer/inner/deep/version", text)
        labels.add(describe_batch(None, 1).label)
    assert len(labels) == 2


def test_a_bisection_needs_the_history_between_its_ends_and_no_more(clone):
    clone("--depth=1")
    git("fetch", "--depth=1", "origin", "main")
    with pytest.raises(UsageError, match="get it with git fetch --unshallow"):
        commits_between("main", "HEAD")
    git("fetch", "--deepen=1", "origin", "pr")
    assert commits_between("HEAD~", "HEAD") == [f"{commit_named('HEAD')} {commit_named('HEAD~')}"]
