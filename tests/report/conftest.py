import pytest

import mcl
from tests.report import studies


@pytest.fixture(scope="package")
def finished(tmp_path_factory):
    """The results folder of one of `studies.RUNS`, with its report. Each is made once."""
    folder = tmp_path_factory.mktemp("reports")

    def finished(name):
        if not (folder / name).exists():
            text, options = studies.RUNS[name]
            mcl.write_report(studies.finished(folder / name, text, **options))
        return folder / name

    return finished
