"""`widthbench suites`."""


def suites() -> None:
    """List the built-in suites."""
    from harness.suites.suite_files import built_in_suites, describe_suite, read_suites

    for name, path in built_in_suites().items():
        parts = read_suites(path, lambda _: None)
        problems = ", ".join(dict.fromkeys(part.problem for part in parts))
        print(f"{name:<19} {describe_suite(path)}")
        count = sum(part.run_count for part in parts)
        print(f"{'':<20}{f'{count:,} runs of' if count else 'a public set for'} {problems}")
