"""A topology as a picture, for a terminal or as SVG. North is up."""

import math
from html import escape

import networkx as nx

from skycache.topologies.export import xml_safe
from skycache.topologies.geography import Point
from skycache.topologies.topology import Topology

_BRAILLE = 0x2800
_DOTS = (0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80)
_MOST_LABELS = 45
_MARGIN = 70
_FLOWN, _LEFT_OUT = "#0b6bcb", "#aab2bd"


def as_text(topology: Topology, columns: int, rows: int) -> str:
    """Links in Braille dots, of which a character has two by four, and nodes over them."""
    points, _ = _fit(topology, 2 * columns - 1, 4 * rows - 1)
    dots = [(round(x), round(y)) for x, y in points]
    cells = [[0] * columns for _ in range(max(y for _, y in dots) // 4 + 1)]
    for (x, y), (to_x, to_y) in {(dots[a], dots[b]) for a, b in topology.links}:
        steps = max(abs(to_x - x), abs(to_y - y))
        for step in range(steps):
            across, down = (round(a + (b - a) * step / steps) for a, b in ((x, to_x), (y, to_y)))
            cells[down // 4][across // 2] |= _DOTS[down % 4][across % 2]
    canvas = [[chr(_BRAILLE + cell) if cell else " " for cell in row] for row in cells]
    largest = _largest(topology)
    for site in sorted(range(len(dots)), key=largest.__contains__):
        canvas[dots[site][1] // 4][dots[site][0] // 2] = "●" if site in largest else "·"
    legend = "● node" if len(largest) == len(dots) else "● largest component  · other nodes"
    return "\n".join([*("".join(row).rstrip() for row in canvas), "", legend])


def as_svg(topology: Topology, title: str) -> str:
    points, scale = _fit(topology, 860, 660)
    width = max(420.0, *(x for x, _ in points)) + 2 * _MARGIN
    height = max(y for _, y in points) + 2 * _MARGIN
    largest = _largest(topology)
    colours = [_FLOWN if site in largest else _LEFT_OUT for site in range(len(points))]
    radius = max(1.5, min(6.0, 45 / math.sqrt(len(points))))
    caption = f"{title}: {len(points):,} nodes, {len(topology.links):,} links"
    if len(largest) < len(points):
        caption += "; the largest component in blue"
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" '
        'font-family="sans-serif" font-size="11" fill="#1c2430">',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="20" y="28" font-size="15">{_text(caption)}</text>',
        _scale_bar(scale, height - 20),
        f'<g transform="translate({_MARGIN} {_MARGIN})">',
    ]
    for a, b in topology.links:
        ends = " ".join(f"{value:.1f}" for value in (*points[a], *points[b]))
        parts.append(f'<path d="M{ends}" stroke="{colours[a]}" stroke-opacity=".45"/>')
    for (x, y), site, colour in zip(points, topology.sites, colours, strict=True):
        parts.append(
            f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}" fill="{colour}">'
            f"<title>{_text(site.label)}</title></circle>"
        )
    if len(points) <= _MOST_LABELS:
        parts += _labels(topology, points)
    return "\n".join([*parts, "</g>", "</svg>", ""])


def _labels(topology: Topology, points: list[Point]) -> list[str]:
    """Above its node or else below; one that would cover another is left to the tooltip."""
    parts: list[str] = []
    taken: list[tuple[float, float, float]] = []
    for (x, y), site in zip(points, topology.sites, strict=True):
        label = site.label[:22]
        half = 3.2 * len(label) + 2
        for line in y - 10, y + 18:
            if all(abs(x - at) > half + other or abs(line - on) > 12 for at, on, other in taken):
                taken.append((x, line, half))
                parts.append(
                    f'<text x="{x:.1f}" y="{line:.1f}" text-anchor="middle" stroke="white" '
                    f'stroke-width="3" paint-order="stroke">{_text(label)}</text>'
                )
                break
    return parts


def _scale_bar(scale: float, y: float) -> str:
    metres = 10 ** math.floor(math.log10(250 / scale))
    label = f"{metres / 1000:,g} km" if metres >= 1000 else f"{metres:g} m"
    length = metres * scale
    return (
        f'<path d="M20 {y:.0f}h{length:.1f}" stroke="#1c2430" stroke-width="2"/>'
        f'<text x="{length + 28:.0f}" y="{y + 4:.0f}">{label}</text>'
    )


def _fit(topology: Topology, width: float, height: float) -> tuple[list[Point], float]:
    """The sites within a box, from its top left, and how much of the box a metre is."""
    xs, ys = [site.x for site in topology.sites], [site.y for site in topology.sites]
    left, top = min(xs), max(ys)
    scale = min(width / max(1.0, max(xs) - left), height / max(1.0, top - min(ys)))
    return [((x - left) * scale, (top - y) * scale) for x, y in zip(xs, ys, strict=True)], scale


def _largest(topology: Topology) -> set[int]:
    return max(nx.connected_components(topology.graph), key=len)


def _text(text: str) -> str:
    return escape(xml_safe(text))
