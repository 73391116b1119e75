"""The `workload` settings."""

from typing import Any

from pydantic import Field, model_serializer, model_validator
from pydantic_core.core_schema import SerializerFunctionWrapHandler

from skycache.files.settings import Number, Period, SettingError, Settings

DEFAULT_ZIPF = 1.1
DEFAULT_INTERVAL = 1.0


class WorkloadSettings(Settings):
    """Generated if it has `zipf`, replayed if it has `trace`, and `none` if it has neither."""

    zipf: Number | None = Field(None, ge=0, le=20, description="The exponent of popularity.")
    interval: Period | None = Field(
        None, description="The mean gap between requests. Beside `trace`: replay its rows evenly."
    )
    trace: str | None = Field(None, description="A CSV of time, user, content and perhaps size.")

    @classmethod
    def expand(cls, data: Any) -> Any:
        if data == "none":
            return dict.fromkeys(cls.model_fields)
        if isinstance(data, dict) and data == dict.fromkeys(cls.model_fields):
            return data
        if isinstance(data, str):
            raise ValueError(f"should be {{zipf: …}}, {{trace: FILE}} or none, not {data!r}")
        data = super().expand(data)
        if isinstance(data, dict) and data.get("trace") is None:
            given = {key: value for key, value in data.items() if value is not None}
            return {"zipf": DEFAULT_ZIPF, "interval": DEFAULT_INTERVAL} | given
        return data

    @model_validator(mode="after")
    def _one_kind(self) -> "WorkloadSettings":
        if self.trace is not None and self.zipf is not None:
            raise SettingError("zipf", "cannot stand beside `trace`, which has its own popularity")
        return self

    @model_serializer(mode="wrap")
    def _as_written(self, dump: SerializerFunctionWrapHandler) -> Any:
        return {key: value for key, value in dump(self).items() if value is not None} or "none"
