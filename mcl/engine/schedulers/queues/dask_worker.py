"""What a job runs: dask's worker, told to listen only on the address of this node that reaches the scheduler.

Left to itself, the worker listens on every address.
"""

import runpy
import sys

from distributed.comm import get_address_host
from distributed.utils import get_ip

_OPTIONS_THAT_CHOOSE = ("--host", "--interface", "--listen-address")


def main() -> None:
    scheduler_address, *options = sys.argv[1:]
    if not any(option.startswith(_OPTIONS_THAT_CHOOSE) for option in options):
        address = get_ip(get_address_host(scheduler_address))
        sys.argv += ["--host", f"[{address}]" if ":" in address else address]
    runpy.run_module("distributed.cli.dask_worker", run_name="__main__")


if __name__ == "__main__":
    main()
