"""The twin's figures as tables, under the product's headings. Each serves for all the formats that show it."""

from tests.twin.checks.agreement import ANYTHING, OneOf, agree, agree_in_any_order, printed
from tests.twin.manual import boards, curves, duels, portfolios, printing
from tests.twin.manual.chance import level, mean
from tests.twin.manual.values import known_value

_DECIMALS = {"Score": 2, "Memory (MB)": 1, "Points added": 2, "Margin": 2}
FEATURES = {"Vertices": "n", "Density": "density", "Family": "family", "Precoloured share (q)": "q", "Colours (k)": "k"}


def in_print(row):
    """A row as people see it."""
    found = {}
    for heading, cell in row.items():
        found[heading.removesuffix(" (s)").removesuffix(" (%)")] = _text(heading, cell)
    return found


def _text(heading, cell):
    if isinstance(cell, OneOf):
        return OneOf(tuple(_text(heading, option) for option in cell.options))
    if cell is ANYTHING or isinstance(cell, str) or heading == "95% interval":
        return cell
    if heading.endswith(" (s)"):
        return printing.duration(cell)
    if heading.endswith(" (%)"):
        return printing.percent(cell / 100)
    if heading in _DECIMALS or cell is None:
        return printing.fixed(cell, _DECIMALS.get(heading))
    return printing.digits(cell, 3) if isinstance(cell, float) else str(cell)


def order_like(found, board, rank_by):
    """The twin's order. The manual leaves open how solvers that tie in everything stand, so they stay as found."""
    agree(sorted(found), board.solvers, f"the solvers of {board.pool.problem}")
    return sorted(found, key=lambda solver: boards.sort_key(board, solver, rank_by))


def ranking(board, rank_by, order):
    tiers, all_figures = boards.tiers(board, order, rank_by), [boards.figures(board, solver) for solver in order]
    rows = [
        {
            "Rank": boards.rank(board, own["solver"], rank_by),
            "Tier": tiers.get(own["solver"], ANYTHING),
            "Solver": own["solver"],
            "Score": own["score"],
            "95% interval": [printed(own["score_low"], 1), printed(own["score_high"], 1)],
            "Times best": own["times_best"],
            "Proved (%)": 100 * own["optimal_share"],
            "Median time (s)": own["median_s"],
            "Memory (MB)": own["peak_mb"],
            "Failures": own["failures"] - own["skipped"],
            "Skipped": own["skipped"],
            "Abnormal endings": own["abnormal"],
            "Label": ", ".join(boards.labels_of(board, own["solver"])),
            "PAR-2 (s)": own["par2_s"],
        }
        for own in all_figures
    ]
    hidden = [name for name in ("Skipped", "Abnormal endings") if not any(row[name] for row in rows)]
    hidden += ["Label"] * (len({row["Label"] for row in rows}) == 1) + ["PAR-2 (s)"] * (rank_by != "par2")
    return [{heading: cell for heading, cell in row.items() if heading not in hidden} for row in rows]


def check_ranking(found, board, rank_by="score", is_printed=True, has_memory=True):
    expected = ranking(board, rank_by, order_like([row["Solver"] for row in found], board, rank_by))
    for row, wanted in zip(found, expected, strict=True):
        text = row["95% interval"]
        row["95% interval"] = [float(end) for end in text.split(" to ")] if " to " in (text or "") else [None, None]
        if not has_memory:
            del wanted["Memory (MB)"]
    expected = [in_print(row) for row in expected] if is_printed else expected
    agree(found, expected, f"the ranking of {board.pool.problem} by {rank_by}")
    agree(set(found[0]) - {"scope"}, set(expected[0]), "the ranking's columns")


def contributions(board):
    headings = ("Alone at the top", "Points added", "Proofs added", "PAR-2 saved (s)")
    return [
        {"Solver": solver, **dict(zip(headings, portfolios.contribution(board, solver).values(), strict=True))}
        for solver in board.checked
    ]


def members(board, feature, group):
    """The instances in a group that is named by its one value, or by a range whose ends may be rounded."""
    values = {one: value for one in board.instances if (value := curves.feature(board.pool, one, feature)) is not None}
    if any(isinstance(value, str) for value in values.values()):
        return [one for one, value in values.items() if value == group]
    ends = [float(end.replace(",", "")) for end in str(group).split(" to ")]
    shown = {one: value if value == int(value) else float(printing.digits(value, 3)) for one, value in values.items()}
    return [one for one, value in shown.items() if ends[0] <= value <= ends[-1]]


def check_winners(found, board, rank_by="score", is_printed=True):
    """The manual does not say where ranges end, so those are the product's. They must hold each instance once."""
    for heading, feature in FEATURES.items():
        rows = [row for row in found if row["Feature"] == heading]
        having = [one for one in board.instances if feature in one.features]
        groups = [members(board, feature, row["Range"]) for row in rows]
        varies = len({one.features[feature] for one in having}) > 1
        agree(sorted(one for group in groups for one in group), having * varies, f"the ranges of {feature}")
        for row, group in zip(rows, groups, strict=True):
            wanted = _winner(board.on(group), rank_by, row["Winner"], row["Runner-up"])
            agree(row, in_print(wanted) if is_printed else wanted, f"the winner for {feature} {row['Range']}")


def _winner(board, rank_by, *found):
    order = sorted(
        board.solvers, key=lambda one: (boards.sort_key(board, one, rank_by), one != found[0], one != found[1])
    )
    first, second = order[:2]
    keys = [boards.sort_key(board, solver, rank_by) for solver in (first, second)]
    names = ({"proved": "proofs", "par2": "PAR-2"}.get(rank_by, "score"), "score", "proofs", "time")
    return {
        "Instances": len(board.instances),
        "Winner": first,
        "Score": board.mean(first, "score"),
        "Runner-up": second,
        "Margin": level(mean(duels.gains(board, first, second))) + 0.0,
        "Decided by": next((name for name, one, other in zip(names, *keys, strict=True) if one != other), ANYTHING),
    }


def check_records(found, board):
    expected = []
    for instance in portfolios.records(board)[1]:
        value = portfolios.best_checked(board, instance)
        holders = [one for one in board.checked if value in [outcome.value for outcome in board.cells[one][instance]]]
        known = known_value(board.pool.store, instance)
        expected.append({"Instance": instance.name, "Value": value, "Known value": known, "Solver": set(holders)})
    found = [row | {name: float(row[name]) for name in ("Value", "Known value")} for row in found]
    found = [row | {"Solver": set(row["Solver"].split("; "))} for row in found]
    agree_in_any_order(found, expected, "the new records")
