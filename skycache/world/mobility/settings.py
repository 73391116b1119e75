"""The `mobility` settings of nodes and users."""

from typing import Any, Literal, Self

from pydantic import Field, model_serializer, model_validator
from pydantic_core.core_schema import SerializerFunctionWrapHandler

from skycache.files.settings import Count, Period, Seconds, SettingError, Settings
from skycache.model.errors import suggestion

_STILL = ("hover", "fixed")


class TourSettings(Settings):
    """Round the topology's nodes in order, evenly spaced in time."""

    hover: Period = Field(600, description="At each stop.")
    transit: Period = Field(300, description="From one stop to the next.")
    loading: Seconds = Field(10, description="Policies hear of a departure this long before it.")
    together: Count = Field(1, ge=1, description="How many fly as one.")

    @model_validator(mode="after")
    def _loads_while_there(self) -> Self:
        if self.loading > self.hover:
            raise SettingError("loading", "should be no longer than `hover`")
        return self


class Mobility(Settings):
    """One key, which names the way of moving. A bare name takes its defaults."""

    still: Literal["hover", "fixed"] | None = None
    tour: TourSettings | None = None

    @classmethod
    def expand(cls, data: Any) -> Any:
        if not isinstance(data, str):
            return data
        ways = [*_STILL, *(name for name in cls.model_fields if name != "still")]
        if data not in ways:
            raise ValueError(f"no way of moving {data!r}; {suggestion(data, ways)}")
        return {"still": data} if data in _STILL else {data: {}}

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if sum(value is not None for _, value in self) != 1:
            raise ValueError("should name one way of moving")
        return self

    @model_serializer(mode="wrap")
    def _as_written(self, dump: SerializerFunctionWrapHandler) -> Any:
        return self.still or {self.name: dump(self)[self.name]}

    @property
    def name(self) -> str:
        return self.still or next(name for name, value in self if value is not None)

    @property
    def moves(self) -> bool:
        return self.still is None
