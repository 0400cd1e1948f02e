import subprocess
import sys

from mcl.cli.commands import COMMANDS


def test_the_list_of_commands_loads_none_of_them_and_no_large_library():
    done = subprocess.run([sys.executable, "-X", "importtime", "-m", "mcl", "--help"], capture_output=True, text=True)
    assert all(f"\n  {name} " in done.stdout for name in COMMANDS)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "rich", "ruamel.yaml", "mcl.api", "mcl.study"}
