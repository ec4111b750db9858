"""Prints the text of a report's <main>, a row to a line, and checks its structure."""

import sys
from html.parser import HTMLParser

VOID = {"meta", "input", "img", "hr"}


class Report(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = []
        self.tables = []  # For each open table, the columns in each of its rows.
        self.anchors = set()
        self.targets = set()

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        if tag not in VOID:
            self.open.append(tag)
        if tag == "table":
            self.tables.append([])
        elif tag == "tr":
            assert self.open[-2] in ("thead", "tbody"), self.open
            self.tables[-1].append(0)
        elif tag in ("td", "th"):
            self.tables[-1][-1] += int(attributes.get("colspan", 1))
        if "id" in attributes:
            self.anchors.add("#" + attributes["id"])
        if attributes.get("href", "").startswith("#"):
            self.targets.add(attributes["href"])

    def handle_endtag(self, tag):
        assert self.open.pop() == tag, tag
        if tag == "table":
            assert len(set(self.tables.pop())) <= 1, "rows of different lengths"
        ends_line = tag == "tr" or self.open[-1:] == ["main"]
        print(end="\n" if ends_line else " ")

    def handle_data(self, text):
        if "main" in self.open:
            print(text, end="")


report = Report()
with open(sys.argv[1], encoding="utf-8") as file:
    report.feed(file.read())
assert not report.open, report.open
assert report.targets <= report.anchors, report.targets - report.anchors
