"""Runs that were really made. `python -m tests.twin STORE` applies all the checks, and this test a sample."""

from tests.twin.__main__ import disagreements
from tests.twin.checks.everything import all_checks
from tests.twin.checks.outputs import Case
from tests.twin.checks.report import check_report


def test_a_real_store_agrees_with_the_twin(real_store):
    case, first_of_each = Case.at(real_store), {}
    for check in all_checks(case):
        first_of_each.setdefault(check[0], check)
    # It takes longer than all the others together, and shows the same tables and charts.
    del first_of_each[check_report]
    assert list(disagreements(case, first_of_each.values())) == []
