"""A regression report, for people and for CI servers."""

import json
from collections import Counter
from collections.abc import Callable
from dataclasses import asdict
from xml.etree import ElementTree

from harness.analysis.regression.findings import Case, Finding, Report
from harness.cli import markdown
from harness.errors import printable

_MOST_CASES = 10


def as_text(report: Report) -> str:
    lines = []
    for finding in _remarkable(report):
        lines.append(f"{finding.verdict}: {_title(finding)}")
        for case in _shown(finding):
            lines += [f"    {_what(case)}", f"        {case.command}"]
        lines += [f"    {line}" for line in _left_out(finding)]
    return "".join(f"{printable(line)}\n" for line in (*lines, *report.notes, report.headline))


def as_markdown(report: Report) -> str:
    blocks = [f"## {markdown.text(report.headline)}", *map(markdown.text, report.notes)]
    for finding in _remarkable(report):
        items = [f"- {markdown.text(_what(case))}: {markdown.code(case.command)}" for case in _shown(finding)]
        items += [f"- {line}" for line in _left_out(finding)]
        blocks += [f"**{finding.verdict}**: {markdown.text(_title(finding))}", "\n".join(items)]
    return "\n\n".join(filter(None, blocks)) + "\n"


def as_json(report: Report) -> str:
    return json.dumps({"verdict": report.verdict, **asdict(report)}, indent=2) + "\n"


def as_junit(report: Report) -> str:
    """A test for each finding. An inconclusive one is skipped."""
    verdicts = Counter(finding.verdict for finding in report.findings)
    counts = {
        "tests": verdicts.total(),
        "failures": verdicts["regression"],
        "skipped": verdicts["inconclusive"],
        "errors": 0,
    }
    root = ElementTree.Element("testsuites")
    name = printable(f"widthbench: {report.candidate} against {report.baseline}")
    suite = ElementTree.SubElement(root, "testsuite", {key: str(count) for key, count in counts.items()}, name=name)
    seen = Counter[str]()
    for finding in report.findings:
        owner = printable(f"{finding.problem}.{finding.solver}")
        seen[key := f"{owner} {finding.aspect}"] += 1
        name = finding.aspect + (f" {seen[key]}" if seen[key] > 1 else "")
        test = ElementTree.SubElement(suite, "testcase", classname=owner, name=name)
        details = "".join(f"{printable(_what(case))}\n    {printable(case.command)}\n" for case in finding.cases)
        if tag := {"regression": "failure", "inconclusive": "skipped"}.get(finding.verdict):
            ElementTree.SubElement(test, tag, message=printable(finding.summary)).text = details
    ElementTree.SubElement(suite, "system-out").text = "\n".join(map(printable, report.notes))
    ElementTree.indent(root)
    return ElementTree.tostring(root, "us-ascii", xml_declaration=True).decode() + "\n"


def _remarkable(report: Report) -> list[Finding]:
    return [finding for finding in report.findings if finding.verdict != "unchanged"]


def _title(finding: Finding) -> str:
    return f"{finding.problem} {finding.solver}, {finding.aspect}: {finding.summary}"


def _what(case: Case) -> str:
    return f"{case.instance}, seed {case.seed}: {case.change}"


def _shown(finding: Finding) -> tuple[Case, ...]:
    return finding.cases[: _MOST_CASES if finding.verdict == "regression" else 1]


def _left_out(finding: Finding) -> list[str]:
    more = len(finding.cases) - len(_shown(finding))
    return [f"and {more:,} more, which the JSON report lists"] if more else []


FORMATS: dict[str, Callable[[Report], str]] = {
    "text": as_text,
    "markdown": as_markdown,
    "json": as_json,
    "junit": as_junit,
}
