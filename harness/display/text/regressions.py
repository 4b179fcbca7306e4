"""A regression report, for people and for CI servers."""

import json
from collections import Counter
from dataclasses import asdict
from xml.etree import ElementTree

from harness.analysis.regression.findings import Case, Finding, Report
from harness.display.text import markdown
from harness.errors import printable

_MOST_CASES = 10
_JUNIT_TAGS = {"regression": "failure", "could not judge": "error", "inconclusive": "skipped"}


def as_text(report: Report) -> str:
    lines = [report.tally]
    for finding in _remarkable(report):
        lines.append(f"{finding.verdict}: {finding.title}")
        for case in _shown(finding):
            lines += [f"    {_what(case)}", f"        {case.command}"]
        lines += [f"    {line}" for line in _left_out(finding)]
    return "".join(f"{printable(line)}\n" for line in (*lines, *report.notes, report.headline))


def as_markdown(report: Report) -> str:
    blocks = [f"## {markdown.text(report.headline)}", report.tally, *map(markdown.text, report.notes)]
    for finding in _remarkable(report):
        items = [f"- {markdown.text(_what(case))}: {markdown.code(case.command)}" for case in _shown(finding)]
        items += [f"- {line}" for line in _left_out(finding)]
        blocks += [f"**{finding.verdict}**: {markdown.text(finding.title)}", "\n".join(items)]
    return "\n\n".join(filter(None, blocks)) + "\n"


def as_json(report: Report) -> str:
    fields = asdict(report, dict_factory=lambda pairs: {key: value for key, value in pairs if key != "is_strict"})
    return json.dumps({"verdict": report.verdict, **fields}, indent=2) + "\n"


def as_junit(report: Report) -> str:
    """Write a test for each finding. An inconclusive one is skipped, and one that could not be judged is an error."""
    verdicts = Counter(finding.verdict for finding in report.findings)
    counts = {
        "tests": verdicts.total(),
        "failures": verdicts["regression"],
        "skipped": verdicts["inconclusive"],
        "errors": verdicts["could not judge"],
    }
    root = ElementTree.Element("testsuites")
    name = printable(f"widthbench: {report.candidate} against {report.baseline}")
    suite = ElementTree.SubElement(root, "testsuite", {key: str(count) for key, count in counts.items()}, name=name)
    properties = ElementTree.SubElement(suite, "properties")
    for key, count in {"runs_compared": report.pairs, "failed_on_both_sides": report.failed_on_both_sides}.items():
        ElementTree.SubElement(properties, "property", name=key, value=str(count))
    seen = Counter[str]()
    for finding in report.findings:
        owner = printable(f"{finding.problem}.{finding.solver}") if finding.solver else "widthbench"
        seen[key := f"{owner} {finding.aspect}"] += 1
        name = finding.aspect + (f" {seen[key]}" if seen[key] > 1 else "")
        test = ElementTree.SubElement(suite, "testcase", classname=owner, name=name)
        details = "".join(f"{printable(_what(case))}\n    {printable(case.command)}\n" for case in finding.cases)
        if tag := _JUNIT_TAGS.get(finding.verdict):
            ElementTree.SubElement(test, tag, message=printable(finding.summary)).text = details
    ElementTree.SubElement(suite, "system-out").text = "\n".join(map(printable, (report.tally, *report.notes)))
    ElementTree.indent(root)
    return ElementTree.tostring(root, "us-ascii", xml_declaration=True).decode() + "\n"


def _remarkable(report: Report) -> list[Finding]:
    return [finding for finding in report.findings if finding.verdict != "unchanged"]


def _what(case: Case) -> str:
    return f"{case.instance}, seed {case.seed}: {case.change}"


def _shown(finding: Finding) -> tuple[Case, ...]:
    return finding.cases[: _MOST_CASES if finding.verdict == "regression" else 1]


def _left_out(finding: Finding) -> list[str]:
    more = len(finding.cases) - len(_shown(finding))
    return [f"and {more:,} more, which the JSON report lists"] if more else []


FORMATS = {"text": as_text, "markdown": as_markdown, "json": as_json, "junit": as_junit}
