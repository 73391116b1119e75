from skycache.policies import Field, register
from skycache.policies.joint.blocks import improve, place_blocks
from skycache.policies.joint.placement import JointPlacement
from skycache.policies.joint.problem import Layout, Problem


@register("block-greedy")
class BlockGreedy(JointPlacement):
    """Place one UAV at a time, where a full cache gains most hits."""

    local_search: bool = Field(False, description="Then place each UAV anew while that gains.")

    def arrange(self, problem: Problem) -> Layout:
        layout = place_blocks(problem)
        return improve(problem, layout) if self.local_search else layout
