"""How memory and time grow with N, for `mcl run` with its default budget for stored samples."""

import sys

from benchmarks.measure import Report, mcl_run, warm_up


def main() -> int:
    report, usage = Report(), {}
    warm_up()
    for power in (17, 20, 22, 24):
        usage[power], _ = mcl_run("speed", 2**power)
        report.note(f"2^{power} base samples", f"{usage[power].seconds:.1f} s, {usage[power].peak_megabytes:.0f} MB")
    report.figure("peak memory at 2^22", [usage[22].peak_megabytes], " MB", most=1500)
    report.figure("peak memory, 2^24 over 2^17", [usage[24].peak_megabytes / usage[17].peak_megabytes], "×", most=1.5)
    for small in (17, 22):
        growth = usage[24].seconds / usage[small].seconds
        report.figure(f"time, 2^24 over 2^{small}", [growth], "×", most=2 ** (24 - small))
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
