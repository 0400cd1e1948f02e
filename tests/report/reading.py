"""A page as its reader sees it."""

import re

from markupsafe import Markup


def words(html):
    return Markup(html).striptags()


def part(page, identifier):
    return re.search(rf'<section id="{identifier}">(.*?)</section>', page.read_text(encoding="utf-8"), re.S)[1]


def rows(html):
    return [[words(cell) for cell in re.findall(r"<t[dh]\b[^>]*>(.*?)</t[dh]>", row)] for row in html.split("<tr>")[1:]]


def titles(page):
    """Of the figures that the page opens with."""
    shown = page.read_text(encoding="utf-8").split("<template")[0]
    return [words(x) for x in re.findall(r'role="img" aria-label="([^"]*)"', shown)]


def show(browser, page, width):
    size = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
    browser.get(page.as_uri())
