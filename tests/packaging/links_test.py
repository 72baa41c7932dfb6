"""Each link between the pages leads to a file that exists, and to a heading that it has."""

import re
import unittest

from command import ROOT

PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("circuits/*.md"), *ROOT.glob("tests/*/*.md")]


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text())


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    found = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page)))
    return [link for link in found if "://" not in link]


def leads_somewhere(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


class Links(unittest.TestCase):
    def test_none_is_broken(self):
        every = [(page, link) for page in PAGES for link in links(page)]
        self.assertGreater(len(every), 100)
        self.assertEqual([f"{page.name}: {link}" for page, link in every if not leads_somewhere(page, link)], [])

    def test_each_page_of_the_manual_can_be_reached(self):
        reached = {(page.parent / link.partition("#")[0]).resolve() for page in PAGES for link in links(page)}
        self.assertEqual([page.name for page in ROOT.glob("docs/**/*.md") if page.resolve() not in reached], [])
