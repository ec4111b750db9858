"""Turns `mutool draw -F trace` on standard input into a list of what each page shows.

Places are in points from the top left corner. The list is in reading order, so it does not
depend on the order in which the file paints.
"""

import sys
import xml.etree.ElementTree as tree


def numbers(text):
    return [float(number) for number in text.split()]


def placed(element, x, y):
    a, b, c, d, e, f = numbers(element.get("transform"))
    return a * x + c * y + e, b * x + d * y + f


def colour(element):
    return "#" + "".join(f"{round(part * 255):02x}" for part in numbers(element.get("color")))


def box(kind, points):
    xs, ys = zip(*points)
    return min(ys), min(xs), f"{kind} {max(xs) - min(xs):.1f} x {max(ys) - min(ys):.1f}"


def phrases(text):
    """Glyphs that follow one another, with where the first starts."""
    for span in text:
        a, b = numbers(span.get("trm"))[:2]
        scale = abs(complex(*numbers(text.get("transform"))[:2]))
        size = abs(complex(a, b)) * scale
        look = f"{span.get('font').split('+')[-1]} {size:.1f} {colour(text)}"
        start, end, words = None, None, ""
        for glyph in span:
            x, y = float(glyph.get("x")), float(glyph.get("y"))
            here = placed(text, x, y)
            if words and abs(complex(*here) - complex(*end)) > size / 10:
                yield start[1], start[0], f"{look}: {words}"
                words = ""
            start = start if words else here
            advance = float(glyph.get("adv", 0))
            end = placed(text, x + advance * a, y + advance * b)
            words += glyph.get("unicode", "")
        if words:
            yield start[1], start[0], f"{look}: {words}"


def marks(page):
    for mark in page.iter():
        if mark.tag == "fill_text":
            yield from phrases(mark)
        elif mark.tag in ("fill_path", "stroke_path"):
            ends = [(step.get("x", step.get("x3")), step.get("y", step.get("y3"))) for step in mark]
            points = [placed(mark, float(x), float(y)) for x, y in ends if x]
            shape = " curved" if mark.find("curveto") is not None else ""
            yield box(f"{mark.tag[:-5]} {colour(mark)}{shape}", points)
        elif mark.tag == "fill_image":
            yield box("image", [placed(mark, 0, 0), placed(mark, 1, 1)])


for number, page in enumerate(tree.parse(sys.stdin).iter("page"), 1):
    width, height = numbers(page.get("mediabox"))[2:]
    print(f"page {number}, {width:.0f} x {height:.0f}")
    for y, x, what in sorted((round(y, 1), round(x, 1), what) for y, x, what in marks(page)):
        print(f"{y:6.1f} {x:5.1f} {what}")
