"""Finds the sentences that state numbers, and checks those numbers."""

import re

from tests.twin.checks.agreement import agree, printed
from tests.twin.manual import boards, duels, portfolios
from tests.twin.manual.chance import Between, level, mean
from tests.twin.manual.printing import duration, fixed, percent

NUMBER = r"([-+]?[\d,]*\d(?:\.\d+)?(?:e-\d+)?)"


def numbers(pattern, text):
    """Those in place of each # at the first place where the pattern fits, or None."""
    found = re.search(pattern.replace("#", NUMBER), text, re.MULTILINE)
    return found and [float(group.replace(",", "")) for group in found.groups()]


def check_if_said(pattern, text, *expected):
    if found := numbers(pattern, text):
        agree(found, list(expected), f"the numbers of {pattern!r} in {text[:160]!r}")


def check_said(pattern, text, *expected):
    agree(numbers(pattern, text), list(expected), f"the numbers of {pattern!r} in {text[:160]!r}")


def roughly(number, digits):
    """What is read back from that many significant digits."""
    low, high = number if isinstance(number, Between) else (number, number)
    return Between(low * (1 - 0.5 * 10 ** (1 - digits)), high * (1 + 0.5 * 10 ** (1 - digits)))


def check_notes(text, board):
    """Each count of what was left out is there if it is not zero, and only then."""
    choice = board.choice
    counts = {
        "Left out # runs? of other versions": len(choice.older_versions),
        "Left out # runs? under .*which the same code made again": len(choice.repeats),
        "Left out # instances? that not all": len(choice.instances_left_out),
        "That leaves out # runs? of": sum(run.instance in choice.instances for run in choice.unshared),
        "The machine was busy: # runs?": len(boards.disturbed(board)),
    }
    for pattern, count in counts.items():
        agree(numbers(pattern, text) or [0], [count], f"{board.pool.problem}: {pattern}")
    named = set(re.findall(r"Left out (\S+(?: in \S+)?(?: \(reported\))?), which (?:ran on|covers) \d", text))
    agree(named, choice.solvers_left_out, f"{board.pool.problem}: the solvers left out")
    for solver in board.checked:
        _check_faults(text, board, solver)


def _check_faults(text, board, solver):
    """These also count the runs on instances and seeds that were left out."""
    runs = [outcome.source for outcome in board.outcomes(solver)]
    runs += [run for run in board.choice.unshared if run.solver == solver]
    counts = {
        "crashed in": sum(run.status == "crash" for run in runs),
        "did not attempt": sum(run.status == "skipped" for run in runs),
        "gave a valid solution and then ended abnormally in": sum(run.abnormal for run in runs),
    }
    for words, count in counts.items():
        agree(numbers(f"(?:^| ){re.escape(solver)} {words} # run", text) or [0], [count], f"{solver} {words}")


def check_heading(text, board):
    pool = board.pool
    pattern = "# instances? of .*?; # s and # MB a run"
    check_said(pattern, text, len(board.instances), pool.time_limit_s, pool.memory_limit_mb)


def check_alarms(text, board):
    """Those of runs that do not count for the ranking may be listed too."""
    found = re.findall(r"(?:INVALID|REFUTED): (.+?) on (\S+)", text)
    expected = [(solver, instance.name) for solver, instance in boards.alarms(board)]
    assert set(expected) <= set(found), f"no alarm about {set(expected) - set(found)}"


def check_headline(text, board, rank_by="score"):
    """The first sentence of a leaderboard."""
    order, count = boards.ranked(board, rank_by), len(board.instances)
    if text.startswith("No solver"):
        figure = "proved" if "proves" in text else "score"
        assert not any(board.mean(solver, figure) for solver in board.solvers), text
        return
    leader = max((solver for solver in order if text.startswith(f"{solver} ")), key=len)
    agree(boards.sort_key(board, leader, rank_by), boards.sort_key(board, order[0], rank_by), text)
    own, (first, _, second) = boards.figures(board, leader), text.partition("; ")
    proofs = own["optimal_share"] * count
    check_if_said("(?:is best|value on record) on # of #", first, own["times_best"], count)
    check_if_said("proves #", first, printed(proofs, 1))
    check_if_said("leads with a score of # on # instance", first, printed(own["score"], 1), count)
    assert not re.search("proves (all|it)", first) or level(proofs) == count, text
    assert "PAR-2 time of" not in first or f"PAR-2 time of {duration(own['par2_s'])}" in first, text
    if rivals := [solver for solver in order if second.startswith(f"{solver} ")]:
        _check_rival(second, own, boards.figures(board, max(rivals, key=len)))


def _check_rival(text, leader, rival):
    behind = leader["score"] - rival["score"]
    check_if_said("follows # points behind", text, printed(behind, 1))
    check_if_said("proves #", text, printed(rival["optimal_share"] * rival["instances"], 1))
    if "times faster" in text:
        check_said("is # times faster", text, roughly(leader["median_s"] / rival["median_s"], 2))
    if "within" in text:
        share = 100 * behind / leader["score"]
        check_said("within #% of it", text, Between(share, share + 1))
    assert not re.search("as good|scores the same", text) or abs(behind) < 0.05, text
    assert "follows with" not in text or f"follows with {duration(rival['par2_s'])}" in text, text


def check_virtual_best(text, board):
    score, proved = portfolios.virtual_best_score(board), mean(portfolios.best_on_each(board, board.checked, "proved"))
    assert f"would score {fixed(score, 1)} and prove {percent(proved)}" in text, (text, score, proved)
    lead = score - board.mean(
        re.search(r"(?:more than|to the score of) (\S+?)( alone)?\.$", text, re.MULTILINE)[1], "score"
    )
    check_if_said("which is # points more", text, printed(lead, 1))
    assert "no other solver adds" not in text or lead < 0.05, text


def check_records(text, board):
    counts = [len(instances) for instances in portfolios.records(board)]
    agree(numbers("Of # known values?, these solvers beat # and match #", text) or [0, 0, 0], counts, "the records")


def check_duel(text, board, first, second):
    duel, count = duels.duel(board, first, second), len(board.instances)
    wins, ties, losses = duel["wins"], duel["ties"], duel["losses"]
    check_said("wins #, ties #, losses #", text, wins, ties, losses)
    difference, ratio = duel["score_difference"], duel["time_ratio"]
    check_said("Score difference: #", text, printed(difference["value"], 2))
    if difference["low"]:
        ends = (printed(difference[end], 2) for end in ("low", "high"))
        check_said(r"Score difference: \S+ \(95% interval # to #", text, *ends)
    agree(numbers("Time ratio: #", text), ratio["value"] and [roughly(ratio["value"], 3)], "the time ratio")
    if ratio["low"]:
        check_said(r"Time ratio: \S+ \(95% interval # to #", text, roughly(ratio["low"], 3), roughly(ratio["high"], 3))
    check_if_said("and there (?:are|is) only #", text, wins + losses)
    if wins + losses <= 12:
        check_if_said(r"\(p = #\)", text, roughly(duel["p"], 2))
        assert ("scores higher" in text) == (duel["p"] < 0.05), text
    for solver, other, won, lost in ((first, second, wins, losses), (second, first, losses, wins)):
        pattern = f"^{re.escape(solver)} beats {re.escape(other)} on # of # instances? and loses on #"
        check_if_said(pattern, text.replace("loses on none", "loses on 0"), won, count, lost)
        assert not re.search(f"(^|\\. ){re.escape(solver)} scores higher", text, re.MULTILINE) or won, text
    if ratio["value"]:
        quicker, factor = (second, ratio["value"]) if ratio["value"] > 1 else (first, 1 / ratio["value"])
        if "times faster" in text:
            check_said(f"{re.escape(quicker)} is # times faster", text, roughly(factor, 2))


def check_widest_gap(ends, board):
    """`ends` are the value and the bound that are named, the smaller first."""
    gaps = [sorted(gap) for one in board.instances if (gap := portfolios.open_gap(board, one))]
    # The manual does not say whether a gap is a difference or a ratio.
    widths = (lambda gap: gap[1] - gap[0], lambda gap: (gap[1] - gap[0]) / gap[1])
    widest = [gap for width in widths for gap in gaps if width(gap) == max(map(width, gaps))]
    assert ends in (widest or [None]), f"the widest gap: the product has {ends}, and the twin {widest}"
