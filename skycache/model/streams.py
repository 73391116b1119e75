"""One seed, split into named streams, so that no part's draws disturb another's."""

from random import Random


def stream(seed: int, name: str) -> Random:
    # A text seed goes through SHA-512, so it does not depend on PYTHONHASHSEED.
    return Random(f"{seed}/{name}")
