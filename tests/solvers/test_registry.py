import pytest

from solvers.registry import variant
from solvers.specs import SpecError, format_spec, parse_spec


@pytest.mark.parametrize(
    ("spec", "canonical"),
    [
        ("greedy", "greedy"),
        ("tuple-dp", "tuple-dp:W=67"),
        ("tuple-dp:join=copy,W=067", "tuple-dp:W=67"),
        ("tuple-dp: join=merge, W=8", "tuple-dp:W=8,join=merge"),
        ("exact-dp:decomposition=(min-degree)", "exact-dp:decomposition=min-degree"),
    ],
)
def test_one_variant_has_one_spec(spec, canonical):
    assert variant("mhv", spec).spec == canonical == variant("mhv", canonical).spec


def test_a_value_can_be_a_spec_with_commas():
    assert parse_spec(format_spec("a", {"b": "c:d=1,e=2", "f": True})) == ("a", {"b": "c:d=1,e=2", "f": "true"})


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("tupledp", "did you mean 'tuple-dp'"),
        ("tuple-dp:w=3", "did you mean 'W'"),
        ("tuple-dp:W=0", "W='0': input should be greater than or equal to 1"),
        ("tuple-dp:W", "expected key=value"),
        ("tuple-dp:W=1,W=2", "W is set twice"),
        ("tuple-dp:join=glue", "'copy' or 'merge'"),
        ("tuple-dp:decomposition=minfill", "did you mean 'min-fill'"),
        ("greedy:W=3", "one of reduce"),
    ],
)
def test_a_bad_spec_names_its_fault(spec, cause):
    with pytest.raises(SpecError, match=cause):
        variant("mhv", spec)
