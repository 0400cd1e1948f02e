"""How memory and time grow with N, for `mcl run` with its default budget for stored samples."""

import sys

from benchmarks.measure import Report, mcl_run, warm_up

POWERS = range(17, 25)


def main() -> int:
    report = Report()
    warm_up()
    usage = {}
    for power in POWERS:
        usage[power], _ = mcl_run("speed", 2**power)
        report.note(f"2^{power} base samples", f"{usage[power].seconds:.1f} s, {usage[power].peak_megabytes:.0f} MB")
    peaks = [each.peak_megabytes for each in usage.values()]
    report.figure("peak memory, the largest", [max(peaks)], " MB", most=1500)
    report.ratio("peak memory, the largest over the smallest", [max(peaks)], [min(peaks)], most=1.3)
    for small in (17, 22):
        report.ratio(f"time, 2^24 over 2^{small}", [usage[24].seconds], [usage[small].seconds], most=2 ** (24 - small))
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
