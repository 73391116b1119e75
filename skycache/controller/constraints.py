"""Each question to a policy, with the checks that its answer must pass.

The numbers are those of the constraints in Kalinagac et al. The rest hold by construction:
`Caches` keeps (7) and (8), the batteries (11), and sets of names (12) and (13).
"""

from itertools import pairwise
from types import MappingProxyType

from skycache.model.decisions import Plan, Push, Route
from skycache.model.events import Request
from skycache.model.ids import ORIGIN
from skycache.policies.seams import Eviction, Placement, Prefetch, Replication, Selection
from skycache.policies.view import View


class ConstraintError(Exception):
    """Its message goes on from the policy's name: "chose …"."""


def plan(policy: Placement, view: View) -> Plan:
    answer = policy.place(view)
    if not isinstance(answer, Plan):
        raise ConstraintError(f"answered {answer!r:.60}, not a Plan")
    active = set(answer.active)
    if strays := active.difference(view.alive):  # (9)
        raise ConstraintError(f"activated {min(map(str, strays))!r}, which is not a living UAV")
    if len(active) > view.max_active and not policy.ignores_max_active:  # (10)
        raise ConstraintError(f"activated {len(active)} caches; max_active is {view.max_active}")
    # In the mesh's order, so that a set from the policy cannot make a run depend on hashing.
    in_order = dict.fromkeys(uav for uav in view.alive if uav in active).keys()
    scores = {str(name): float(score) for name, score in answer.scores.items()}
    return Plan(in_order, MappingProxyType(scores))


def route(policy: Selection, view: View, request: Request) -> Route | None:
    answer = policy.select(request, view)
    if answer is None:
        return None
    answer = _passable(answer, request.content, view)
    if answer.sink != request.user:
        raise ConstraintError(f"chose a route to {answer.sink!r}, not to {request.user}")
    return answer


def copies(policy: Replication, view: View, content: str, along: Route) -> list[str]:
    chosen = set(policy.replicate(content, along, view))
    active = view.active
    caches = [cache for cache in along.path if cache in chosen and cache in active]  # (7)
    if along.sink in chosen:
        caches.append(along.sink)
    if len(caches) < len(chosen):
        stray = min(map(str, chosen.difference(caches)))
        raise ConstraintError(f"chose {stray!r}, which is not the user or an active cache en route")
    return caches


def admission(policy: Eviction, view: View, cache: str, content: str, size: int) -> bool:
    return policy.admits(cache, content, size, view)


def victim(policy: Eviction, view: View, cache: str) -> str:
    content = policy.victim(cache, view)
    if cache not in view.holders(content):
        raise ConstraintError(f"chose to evict {content!r}, which {cache} does not hold")
    return content


def pushes(policy: Prefetch, view: View, request: Request) -> list[Push]:
    checked = []
    for content, along in policy.prefetch(request, view):
        if not (along.sink in view.active or along.sink in view.access):  # (7)
            raise ConstraintError(f"sent ahead to {along.sink!r}, which is no cache that is on")
        try:
            view.size(content)
        except KeyError:
            raise ConstraintError(f"sent {content!r}, which is not in the catalog") from None
        checked.append(Push(content, _passable(along, content, view)))
    return checked


def _passable(answer: object, content: str, view: View) -> Route:
    if not isinstance(answer, Route) or not answer.path:
        raise ConstraintError(f"answered {answer!r:.60}, not a Route with a path")
    source, path, sink = answer
    access, neighbours = view.access, view.mesh.neighbours
    if source != ORIGIN and source not in view.holders(content):
        raise ConstraintError(f"chose {source!r}, which does not hold {content!r}")
    start = view.server if source == ORIGIN else access.get(source, source)
    if path[0] != start or path[-1] != access.get(sink, sink) or start not in neighbours:
        raise ConstraintError(f"chose the path {path}, which does not join {source} to {sink}")
    for a, b in pairwise(path):
        if b not in neighbours[a]:
            raise ConstraintError(f"chose the path {path}, but {a} has no link to {b}")
    if len(set(path)) < len(path):
        raise ConstraintError(f"chose the path {path}, which has a loop")
    return answer if isinstance(path, tuple) else Route(source, tuple(path), sink)
