"""Policies by seam and name."""

import inspect
import pkgutil
import re
from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple, TypeVar

from pydantic import TypeAdapter, ValidationError

from skycache.files.settings import SettingError, first_problem, refuse_unknown_keys
from skycache.model.errors import InputError, suggestion
from skycache.model.ids import SEAMS, Seam
from skycache.policies.seams import Policy

P = TypeVar("P", bound=type[Policy])


class _Parameters(NamedTuple):
    adapter: TypeAdapter[Policy]
    schemas: dict[str, Any]


_inspected: dict[type[Policy], _Parameters] = {}
_registered: dict[Seam, dict[str, type[Policy]]] = {seam: {} for seam in SEAMS}


def register(name: str) -> Callable[[P], P]:
    """Make a policy known to scenarios, the API and `skycache policies`."""

    def add(policy: P) -> P:
        if not re.fullmatch(r"[a-z0-9][a-z0-9._-]*", name):
            raise InputError(f"{name!r} cannot name a policy: use a-z, 0-9, '.', '_' and '-'")
        if inspect.isabstract(policy):
            missing = ", ".join(sorted(policy.__abstractmethods__))  # type: ignore[attr-defined]
            raise InputError(f"the {policy.seam} policy {name!r} lacks the method {missing}")
        if _registered[policy.seam].setdefault(name, policy) is not policy:
            raise InputError(f"there is already a {policy.seam} policy named {name!r}")
        return policy

    return add


def available(seam: Seam) -> Mapping[str, type[Policy]]:
    _import_bundled()
    return dict(sorted(_registered[seam].items()))


def create(seam: Seam, name: str, parameters: Mapping[str, Any]) -> Policy:
    """Raises a SettingError whose key is relative to the policy's own settings."""
    policies = available(seam)
    if name not in policies:
        raise SettingError((), f"no {seam} policy {name!r}; {suggestion(name, policies)}")
    refuse_unknown_keys(parameters, parameter_schemas(policies[name]))
    try:
        return _inspect(policies[name]).adapter.validate_python(parameters)
    except ValidationError as error:
        raise first_problem(error) from None


def parameters_of(policy: Policy) -> dict[str, Any]:
    parameters: dict[str, Any] = _inspect(type(policy)).adapter.dump_python(policy, mode="json")
    return parameters


def parameter_schemas(policy: type[Policy]) -> dict[str, Any]:
    """A JSON schema for each parameter."""
    return _inspect(policy).schemas


def describe(seam: Seam) -> list[dict[str, Any]]:
    return [
        {
            "name": name,
            "summary": " ".join(inspect.cleandoc(policy.__doc__ or "").split("\n\n")[0].split()),
            "parameters": parameter_schemas(policy),
        }
        for name, policy in available(seam).items()
    ]


def _inspect(policy: type[Policy]) -> _Parameters:
    if policy not in _inspected:
        adapter = TypeAdapter(policy)
        _inspected[policy] = _Parameters(adapter, adapter.json_schema().get("properties", {}))
    return _inspected[policy]


@cache
def _import_bundled() -> None:
    for seam in SEAMS:
        folder = import_module(f"skycache.policies.{seam}")
        for module in pkgutil.iter_modules(folder.__path__):
            import_module(f"{folder.__name__}.{module.name}")
