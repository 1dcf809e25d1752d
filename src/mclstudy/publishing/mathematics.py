"""LaTeX drawn as SVG, which needs no script and no font of the reader's."""

import re
from functools import cache
from xml.etree.ElementTree import tostring

import ziamath
from latex2mathml.converter import convert

_SIZE = 20  # SVG units in the font's em
_EM = _SIZE / 1.15  # and in the em of the text around it, whose letters are larger
_TAG = re.compile(r"\\tag\{([^}]*)\}")
_INDICATOR = re.compile(r"\\mathbb\s*(1|\{1\})")


@cache
def typeset(latex: str, display: bool) -> str:
    """A formula as HTML: the drawing, MathML for screen readers, and the number that a `\\tag` gives."""
    number = "".join(f'<span class="eqno">({tag})</span>' for tag in _TAG.findall(latex))
    latex = _INDICATOR.sub("𝟙", _TAG.sub("", latex)).replace("{aligned}", "{align*}")  # as the converter knows them
    ziamath.config.svg2, ziamath.config.precision = False, 2  # SVG 2 would repeat ids all over the page
    svg = ziamath.Latex(latex, size=_SIZE, inline=not display, color="currentColor").svgxml()
    _, top, width, height = (float(side) / _EM for side in svg.attrib["viewBox"].split())
    style = f"width:{width:.3f}em;height:{height:.3f}em;vertical-align:{-top - height:.3f}em"
    svg.attrib = {"viewBox": svg.attrib["viewBox"], "style": style, "aria-hidden": "true"}
    return tostring(svg, encoding="unicode") + convert(latex) + number
