"""Problem 1 as a mixed-integer linear programme, for HiGHS.

UAVs that are alike form a squad, whose variables they share; so the solver has no permutations of
them to search. With y the number of a squad's UAVs at a position, x whether they hold a content
there, and h whether a user's request for a content is a hit:

    maximise Σ demand·h,  where  Σ y ≤ squad,  Σ size·x ≤ room·y,  x ≤ y,  h ≤ Σ x in range
"""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from skycache.policies.joint.geometry import Floats
from skycache.policies.joint.problem import Layout, Post, Problem

MOST_TERMS = 2_000_000
"""HiGHS would spend longer than any time limit on merely reading a larger programme."""


class Solution(NamedTuple):
    layout: Layout | None
    """None if the solver found none in time."""
    ceiling: float
    """No layout has more hits."""


class _Squad(NamedTuple):
    uavs: list[int]
    room: float


def solve(problem: Problem, seconds: float, gap: float) -> Solution:
    from scipy import sparse
    from scipy.optimize import Bounds, LinearConstraint, milp

    squads, total = _squads(problem), float(problem.demand.sum())
    regions = [problem.regions(squad.uavs[0]) for squad in squads]
    covers, contents = np.concatenate(regions), len(problem.sizes)
    if covers.sum() * contents > MOST_TERMS:
        return Solution(None, total)
    squad_at = np.repeat(np.arange(len(squads)), list(map(len, regions)))
    counts = np.array([len(squad.uavs) for squad in squads])
    rooms = np.array([squad.room for squad in squads])[squad_at]
    # Users whom the same positions cover are one user to the programme.
    crowds, crowd_of = np.unique(covers.T, axis=0, return_inverse=True)
    demand = (crowd_of.ravel() == np.c_[: len(crowds)]) @ problem.demand
    ys, xs, hs = len(covers), len(covers) * contents, demand.size
    each_site, unit = sparse.identity(ys), problem.sizes.mean()
    rows: list[list[Any]] = [  # the four constraints, with columns for y, x and h
        [sparse.csr_matrix(squad_at == np.c_[: len(squads)], dtype=float), None, None],
        [sparse.diags(-rooms / unit), sparse.kron(each_site, problem.sizes[None] / unit), None],
        [sparse.kron(each_site, -np.ones((contents, 1))), sparse.identity(xs), None],
        [None, sparse.kron(-1.0 * crowds, sparse.identity(contents)), sparse.identity(hs)],
    ]
    scale = demand.mean()
    found = milp(
        np.r_[np.zeros(ys + xs), -demand.ravel() / scale],
        integrality=np.r_[np.ones(ys + xs, int), np.zeros(hs, int)],
        bounds=Bounds(0, np.r_[counts[squad_at], np.ones(xs + hs)]),
        constraints=LinearConstraint(sparse.bmat(rows), ub=np.r_[counts, np.zeros(ys + xs + hs)]),
        options={"time_limit": seconds, "mip_rel_gap": gap},
    )
    if found.x is None or found.mip_dual_bound is None:
        return Solution(None, total)
    stocks = (found.x[ys : ys + xs] > 0.5).reshape(ys, contents) * (covers @ problem.demand)
    layout = [Post(uav.place) for uav in problem.uavs]
    for number, squad in enumerate(squads):
        _share_out(problem, squad, stocks[squad_at == number], layout)
    return Solution(layout, min(total, -found.mip_dual_bound * scale))


def _squads(problem: Problem) -> list[_Squad]:
    """Caches can be pooled only if contents have one size. Else each UAV is a squad."""
    size = problem.sizes[0]
    if (problem.sizes != size).any():
        return [_Squad([uav], each.room) for uav, each in enumerate(problem.uavs)]
    kinds = defaultdict(list)
    for uav, each in enumerate(problem.uavs):
        kinds[each.kind].append(uav)
    return [_Squad(uavs, problem.uavs[uavs[0]].room // size * size) for uavs in kinds.values()]


def _share_out(problem: Problem, squad: _Squad, stocks: Floats, layout: list[Post]) -> None:
    """`stocks` has, by region and content, the demand for what the squad is to hold there."""
    for uav in squad.uavs:
        region = int(stocks.sum(axis=1).argmax())
        contents = problem.fill(uav, stocks[region])
        layout[uav] = problem.post(uav, region, contents)
        stocks[region, contents] = 0
