"""The words of a picture, as an XML parser finds them."""

from xml.etree import ElementTree


def _elements(picture):
    content = picture.read_bytes() if hasattr(picture, "read_bytes") else picture.to_bytes("svg")
    return ElementTree.fromstring(content).iterfind(".//{*}text")


def texts(picture):
    """Takes a Picture or the path of an SVG file."""
    return [element.text for element in _elements(picture)]


def placed_texts(picture):
    """The centred texts, each with its position."""
    centred = (element for element in _elements(picture) if "x" in element.attrib)
    return [(e.text, (float(e.get("x")), float(e.get("y")))) for e in centred]
