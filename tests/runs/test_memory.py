import subprocess
import sys

import pytest

FAILING_IMPORT = """
import sys

class Failing:
    def find_spec(self, name, *_):
        if name == "llvmlite":
            raise {error}

sys.meta_path.insert(0, Failing())
sys.argv = ["mcl", "run", "battery"]
from mcl.cli.main import main
main()
"""


@pytest.mark.parametrize(
    "error", ["MemoryError", "OSError('no library') from ImportError('failed to map segment from shared object')"]
)
def test_a_lack_of_memory_at_the_start_is_a_message(error):
    program = FAILING_IMPORT.format(error=error)
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=120)
    assert ended.returncode == 2
    assert ended.stderr.startswith("mcl ran out of memory")
