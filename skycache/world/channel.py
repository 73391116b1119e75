"""The air-to-air and air-to-ground channels of Kalinagac et al."""

import math
from functools import cached_property

from pydantic import Field

from skycache.files.settings import (
    DecibelMilliwatts,
    Decibels,
    Hertz,
    Number,
    Seconds,
    Settings,
    Watts,
)
from skycache.model.ids import Position
from skycache.model.nodes import Node
from skycache.model.units import LIGHT_SPEED
from skycache.world.two_tier import TwoTier

NEAREST = 1.0
"""Metres. The far-field laws below do not hold for two antennas in one place."""
SLOWEST = 1.0
"""Bits a second, so that no transfer takes for ever."""


class Channel(Settings):
    frequency: Hertz = Field(2.4e9, description="Of the carrier.")
    bandwidth: Hertz = Field(6.4e6, le=1e11, description="Calibrated to the paper's throughput.")
    power: Watts = Field(0.1, gt=0, description="Of every transmitter.")
    noise: DecibelMilliwatts = Field(-84, description="In dBm.")
    air_gain: Decibels = Field(10, description="Both antennas of a link between UAVs, in all.")
    air_exponent: Number = Field(2, ge=1, le=10, description="Of path loss between UAVs.")
    los_m: Number = Field(9.61, gt=0, le=90, description="The line-of-sight curve's m.")
    los_n: Number = Field(0.16, ge=0, le=2, description="The line-of-sight curve's n.")
    los_loss: Decibels = Field(1, description="Excess loss to the ground in line of sight.")
    nlos_loss: Decibels = Field(20, description="Excess loss to the ground out of it.")
    setup: Seconds = Field(0.03, description="What the simulator adds to each transfer.")
    two_tier: TwoTier | None = Field(
        None, description="Serve users by the channel of Araf et al., which also limits coverage."
    )

    def air_loss(self, distance: float) -> float:
        return 10 * self.air_exponent * self._wavelengths_log(distance)

    def line_of_sight(self, height: float, aside: float) -> float:
        elevation = math.degrees(math.atan2(height, aside))
        return 1 / (1 + self.los_m * math.exp(-self.los_n * (elevation - self.los_m)))

    def ground_loss(self, height: float, aside: float) -> float:
        clear = self.line_of_sight(height, aside)
        free_space = 20 * self._wavelengths_log(math.hypot(height, aside))
        return free_space + clear * self.los_loss + (1 - clear) * self.nlos_loss

    def air_rate(self, a: Position, b: Position) -> float:
        return self._capacity(self.air_loss(math.dist(a, b)) - self.air_gain)

    def ground_rate(self, uav: Position, user: Position) -> float:
        aside = math.hypot(uav[0] - user[0], uav[1] - user[1])
        return self._capacity(self.ground_loss(abs(uav[2] - user[2]), aside))

    def access_rate(self, node: Node, above: Position, user: Position) -> float:
        if self.two_tier is None:
            return self.ground_rate(above, user)
        signal = self.two_tier.signal(node, above[2] - user[2], math.dist(above[:2], user[:2]))
        return self._capacity(self._margin + self.noise - signal)

    def covering(self, node: Node) -> Node:
        """The node, serving users no farther off than its signal carries."""
        if self.two_tier is None:
            return node
        return node._replace(coverage=min(node.coverage, self.two_tier.reach(node)))

    def _wavelengths_log(self, distance: float) -> float:
        return math.log10(4 * math.pi * self.frequency * max(distance, NEAREST) / LIGHT_SPEED)

    def _capacity(self, loss: float) -> float:
        return max(SLOWEST, self.bandwidth * math.log2(1 + 10 ** ((self._margin - loss) / 10)))

    @cached_property
    def _margin(self) -> float:
        """Decibels between what is sent and the noise."""
        return 10 * math.log10(self.power * 1000) - self.noise
