"""The `uavs` and `users` settings."""

from typing import Literal

from pydantic import Field

from skycache.files.settings import Battery, Bytes, Count, Joules, Metres, Period, Settings, Watts

SERVER_BATTERY_FACTOR = 1.5


class UavSettings(Settings):
    cache: Bytes = 100_000_000
    max_active: Count | None = Field(None, ge=0, description="Caches on at once. Null: half.")
    battery: Battery = Field(12_000, description="Joules, or `unlimited`.")
    server_battery: Battery | None = Field(None, description="Null: 1.5 × battery.")
    fly_power: Watts = 11
    read_energy: Joules = Field(0.0012, description="To read a megabyte from a cache.")
    write_energy: Joules = Field(0.0004, description="To write a megabyte to a cache.")
    altitude: Metres = Field(100, gt=0)
    mobility: Literal["hover", "fixed"] = "hover"
    hover_period: Period = Field(5, description="Between steps, and between telemetry reports.")
    hover_box: Metres = Field(5, le=100, description="How far from its anchor, on each axis.")

    def active_limit(self, uavs: int) -> int:
        return max(1, uavs // 2) if self.max_active is None else self.max_active

    def initial_energy(self, *, server: bool) -> float:
        if not server:
            return self.battery
        return self.server_battery or SERVER_BATTERY_FACTOR * self.battery


class UserSettings(Settings):
    per_uav: Count = Field(1, ge=1, le=1000)
    cache: Bytes = 50_000_000
