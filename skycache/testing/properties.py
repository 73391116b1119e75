"""Flying a policy through awkward scenarios, under audit."""

from typing import Any

from skycache.files.documents import dump_yaml
from skycache.model.errors import InputError, PolicyError
from skycache.model.streams import stream
from skycache.policies import registry
from skycache.policies.seams import Policy
from skycache.runtime.assembly import Assembly
from skycache.runtime.rows import RequestRow
from skycache.runtime.runs import Run
from skycache.scenario.scenario import Scenario
from skycache.testing.audit import Audit, insist
from skycache.testing.scenarios import awkward_scenario

_REPEAT_EVERY = 5


def check_policy(policy: type[Policy], /, flights: int = 40, **parameters: Any) -> None:
    """Raises an AssertionError, with a scenario that repeats it, unless all these hold.

    The policy raises nothing and breaks no constraint. No cache is over its size, no more than
    `max_active` are on, no route crosses a UAV that is out, every request ends once, no battery
    rises, and a seed gives the same requests again.
    """
    __tracebackhide__ = True
    names = [name for name, each in registry.available(policy.seam).items() if each is policy]
    if not names:
        raise InputError(f'{policy.__name__} has no name; put @register("name") above it')
    for number in range(flights):
        written = {"name": names[0], **parameters}
        settings = awkward_scenario(policy.seam, written, stream(number, "testing"))
        settings["grants"] = list(policy.needs)
        try:
            rows = _fly(settings)
            if number % _REPEAT_EVERY == 0:
                insist(rows == _fly(settings), "one seed gave two results; draw from view.random")
        except (AssertionError, PolicyError) as error:
            raise AssertionError(f"{error}\n\nin this scenario:\n{dump_yaml(settings)}") from error


def _fly(settings: dict[str, Any]) -> list[RequestRow]:
    audit = Audit(Assembly(Scenario.model_validate(settings)))
    Run(audit.flight).fly()
    audit.close_books()
    return audit.rows
