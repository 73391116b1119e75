"""The routes that change something."""

from asyncio import wrap_future

from fastapi import APIRouter

from skycache.api.bodies import PolicyBody, RequestBody, WorkloadBody
from skycache.files.settings import SettingError
from skycache.model.errors import UnknownNameError, suggestion
from skycache.model.ids import SEAMS
from skycache.policies.settings import PolicySpec
from skycache.runtime.controls import Controls, Record
from skycache.workloads.arrival import Arrival
from skycache.workloads.settings import DEFAULT_INTERVAL, DEFAULT_ZIPF
from skycache.world.faults import Fault


def routes(controls: Controls) -> APIRouter:
    router = APIRouter(tags=["act"])

    @router.put("/policies/{seam}")
    async def swap_policy(seam: str, body: PolicyBody) -> Record:
        """Answers once the policy is in force and, if it is a placement, has acted.

        The seam is `placement`, `selection`, `replication`, `eviction` or `prefetch`.
        """
        if seam not in SEAMS:
            raise UnknownNameError(f"no seam {seam!r:.60}; {suggestion(seam, SEAMS)}")
        return await wrap_future(controls.swap(seam, PolicySpec.parse(seam, body.model_dump())))

    @router.post("/requests")
    async def make_request(body: RequestBody) -> Record:
        """Answers with its row of `requests.csv` when it ends, even as `failed`."""
        return (await wrap_future(controls.request(body.user, body.content)))._asdict()

    @router.post("/workloads")
    async def start_workload(body: WorkloadBody) -> Record:
        """Start a generated or a scripted workload, timed from now, beside any that run."""
        if body.requests is not None:
            script = [Arrival(each.time, each.user, each.content) for each in body.requests]
            return await wrap_future(controls.start_script(script))
        zipf = DEFAULT_ZIPF if body.zipf is None else body.zipf
        interval = body.interval or DEFAULT_INTERVAL
        return await wrap_future(controls.start_zipf(zipf, interval, body.duration))

    @router.get("/workloads")
    async def list_workloads() -> list[Record]:
        """The scenario's own has the id 0."""
        return await wrap_future(controls.workloads())

    @router.get("/workloads/{id}")
    async def show_workload(id: int) -> Record:
        """Its `state` (`running`, `finished` or `stopped`), and the `summary` of its requests."""
        return await wrap_future(controls.workload(id))

    @router.delete("/workloads/{id}")
    async def stop_workload(id: int) -> Record:
        """It makes no more requests; those under way finish."""
        return await wrap_future(controls.workload(id, stop=True))

    @router.post("/faults")
    async def inject_fault(body: Fault) -> Record:
        """Take a UAV or a link down, or bring it back."""
        try:
            return await wrap_future(controls.inject(body))
        except SettingError as error:
            raise UnknownNameError(str(error)) from None

    return router
