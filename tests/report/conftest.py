import os
import shutil

import pytest
from selenium import webdriver

import mcl
from tests.report import studies

FLAGS = "headless disable-gpu disable-quic no-first-run disable-sync"
FLAGS += " disable-background-networking disable-component-update"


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


@pytest.fixture(scope="package")
def browser():
    """Headless Chromium. Set MCL_REQUIRE_BROWSER to fail, and not skip, where there is none."""
    program, driver = shutil.which("chromium") or shutil.which("chromium-browser"), shutil.which("chromedriver")
    if not (program and driver):
        stop = pytest.fail if os.environ.get("MCL_REQUIRE_BROWSER") else pytest.skip
        stop("chromium and chromedriver are not both on PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in FLAGS.split() + ["no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        yield browser
