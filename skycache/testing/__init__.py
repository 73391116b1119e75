"""For the authors of policies: the property tests that every bundled policy passes."""

from skycache.testing.properties import check_policy

__all__ = ["check_policy"]
