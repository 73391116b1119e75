from random import Random

import networkx as nx
import pytest

from benchmarks.barcelona import generated, quantiles, segments
from skycache.model.errors import InputError
from skycache.topologies.settings import TopologySettings
from skycache.topologies.sources import build_topology

# From 200 segments of the real mesh, cut by a separate program.
REAL = {
    "length": [47, 224, 435, 806, 1613, 2126, 3301],
    "degree": [1, 2, 2, 4, 7, 9, 14],
    "links": [39, 47, 55],
    "clustering": [0.38, 0.50, 0.59],
    "mean_path_hops": [1.93, 2.11, 2.43],
    "diameter": [4, 4, 5],
}


def build(seed=1, **settings):
    return build_topology(TopologySettings(**settings), seed)


def assert_like_the_real_mesh(found):
    """But for the extremes, which depend on how many networks are drawn."""
    assert found["length"][1:-1] == pytest.approx(REAL["length"][1:-1], rel=0.15)
    assert found["degree"][:-1] == pytest.approx(REAL["degree"][:-1], abs=1)
    assert found["diameter"] == pytest.approx(REAL["diameter"], abs=1)
    for name in "links", "clustering", "mean_path_hops":
        assert found[name] == pytest.approx(REAL[name], rel=0.1)


def test_the_generator_is_like_the_real_mesh_but_for_its_extremes():
    found = quantiles(generated())
    assert_like_the_real_mesh(found)
    assert found["length"][0] < REAL["length"][0]
    assert found["length"][-1] > REAL["length"][-1]


def test_segments_of_the_capture_are_like_those_cut_elsewhere(samples):
    assert_like_the_real_mesh(quantiles(segments(str(samples / "barcelona/qmp-2017.json"))))


def test_a_seed_keeps_its_network():
    assert len(build().links) == 58
    assert build().links[:6] == ((0, 1), (0, 10), (0, 15), (1, 3), (1, 5), (1, 6))
    assert build(seed=2) != build()


@pytest.mark.parametrize("size", [1, 2, 3, 7, 200])
@pytest.mark.parametrize("source", ["barcelona", "line", "ring", "grid"])
def test_every_size_is_connected(source, size):
    topology = build(source=source, uavs=size)
    assert len(topology.sites) == size
    assert nx.is_connected(topology.graph)


@pytest.mark.parametrize(("source", "links"), [("line", 8), ("ring", 9), ("grid", 12)])
def test_shapes(source, links):
    assert build(source=source, uavs=9, spacing="1km").lengths == pytest.approx([1000] * links)


def test_a_segment_is_connected_and_keeps_every_link_within_it():
    whole = build(source="grid", uavs=49)
    for seed in range(20):
        part = whole.segment(10, Random(seed))
        within = whole.graph.subgraph(int(site.label) for site in part.sites)
        assert len(part.sites) == 10
        assert nx.is_connected(part.graph)
        assert len(part.links) == within.number_of_edges()


def test_a_generator_takes_no_file_of_links():
    with pytest.raises(InputError, match=r"topology\.links: is for a guifi"):
        build(links="links.gml")


def test_a_misspelt_generator():
    with pytest.raises(InputError, match="did you mean 'barcelona'"):
        build(source="barcelna")
