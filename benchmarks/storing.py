"""What storing and ranking add to a run, and what a second thread gains, with the default `run.store`."""

import sys

from benchmarks.measure import ROUNDS, Report, mcl_run, warm_up

SAMPLES = 2**22
OPTIONS = {
    "two workers": ("--workers", 2),
    "two workers, run.store=0": ("--workers", 2, "--set", "run.store=0"),
    "one worker": ("--workers", 1),
}


def main() -> int:
    report = Report()
    warm_up()
    seconds: dict[str, list[float]] = {name: [] for name in OPTIONS}
    for _ in range(ROUNDS):
        tables = {}
        for name, options in OPTIONS.items():
            usage, tables[name] = mcl_run("speed", SAMPLES, *options)
            seconds[name].append(usage.seconds)
        assert tables["one worker"] == tables["two workers"]
        assert any(row["by"] == "salib" for row in tables["two workers"]["sensitivity"])
    for name, times in seconds.items():
        report.figure(f"speed at 2^22, {name}", times, " s")
    report.ratio(
        "over the same run with run.store=0", seconds["two workers"], seconds["two workers, run.store=0"], most=1.6
    )
    report.ratio("two workers against one, on threads", seconds["one worker"], seconds["two workers"], least=1.6)
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
