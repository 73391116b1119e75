"""A small emulated network that most tests can share the shape of."""

from tests.support.testbed import wait_until


def ring(**more):
    """Five UAVs, so that the two ways round differ. A content takes about two seconds."""
    return {
        "topology": {"source": "ring", "uavs": 5, "server": "u00"},
        "uavs": {"battery": "unlimited"},
        "catalog": {"size": "10MB"},
        "workload": "none",
        "policies": {"placement": "all"},
        **more,
    }


def flowing(testbed):
    """The rules of the transfer under way, once its bytes are crossing them."""
    return wait_until(
        lambda: (rules := testbed.get("flows")) and max(r["bytes"] for r in rules) > 1e6 and rules
    )
