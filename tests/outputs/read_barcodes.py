"""Prints the format and the text of each barcode in a grey PGM image on standard input."""

import sys

import zxingcpp

_, size, _, pixels = sys.stdin.buffer.read().split(b"\n", 3)
width, height = map(int, size.split())
for code in zxingcpp.read_barcodes(memoryview(pixels).cast("B", (height, width))):
    print(code.format.name, repr(code.text))
