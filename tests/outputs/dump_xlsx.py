"""Lists a workbook's columns, rows and cells, each cell with its style in words."""

import sys
import xml.etree.ElementTree as tree
import zipfile
import zlib

book = zipfile.ZipFile(sys.argv[1])


def part(name):
    root = tree.fromstring(book.read(name))
    for element in root.iter():
        element.tag = element.tag.split("}")[-1]
    return root


def attributes(element, *left_out):
    pairs = sorted(element.attrib.items())
    return " ".join(f"{name}={value}" for name, value in pairs if name not in left_out and "}" not in name)


def words(element):
    """Each element below this one that says something."""
    inner = [e for e in element.iter() if e is not element and e.tag not in ("family", "scheme")]
    said = [e for e in inner if e.attrib or e.tag in ("b", "i", "u")]
    values = lambda e: [value for value in e.attrib.values() if value not in ("none", "64")]
    return [":".join([e.tag, *values(e)]) for e in said if values(e) or not e.attrib]


styles = part("xl/styles.xml")
formats = {code.get("numFmtId"): code.get("formatCode") for code in styles.iter("numFmt")}
looks = []
for style in styles.find("cellXfs"):
    code = style.get("numFmtId")
    look = [formats.get(code, f"built-in:{code}")] + words(style)
    for kind in ("font", "fill", "border"):
        look += words(styles.find(kind + "s")[int(style.get(kind + "Id"))])
    looks.append(" ".join(look))

has_strings = "xl/sharedStrings.xml" in book.namelist()
strings = ["".join(text.itertext()) for text in part("xl/sharedStrings.xml")] if has_strings else []
# A style is named by its checksum, so that a new one renames no other, and is spelled out once.
met = {}
for name in sorted(name for name in book.namelist() if name.startswith("xl/worksheets/sheet")):
    sheet = part(name)
    for setting in ("pane", "col", "mergeCell", "brk", "pageSetup", "hyperlink"):
        for element in sheet.iter(setting):
            print(setting, attributes(element, "customWidth"))
    for row in sheet.iter("row"):
        print("row", attributes(row, "spans", "customHeight"))
        for cell in row:
            look = looks[int(cell.get("s", 0))]
            if look not in met:
                met[look] = f"{zlib.crc32(look.encode()) % 0x10000:04x}"
                print(f"    style {met[look]}: {look}")
            value = cell.findtext("v") or ""
            if "." in value and "E" not in value:
                value = value.rstrip("0").rstrip(".")
            if cell.get("t") in ("s", "inlineStr"):
                value = repr(strings[int(value)] if value else "".join(cell.itertext()))
            formula = cell.findtext("f")
            print(f"  {cell.get('r')} [{met[look]}] {value}{' =' + formula if formula else ''}".rstrip())
