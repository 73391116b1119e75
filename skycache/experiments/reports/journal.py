"""`events.jsonl`, reduced in one pass. Handovers may run to millions; the other events are few."""

import json
from collections.abc import Iterator
from pathlib import Path

from skycache.experiments.records import Record
from skycache.files.text import MAX_TABLE_BYTES, open_text
from skycache.model.errors import InputError

MOST_HANDOVERS = 1000


class Journal:
    def __init__(self, folder: Path) -> None:
        self._path = folder / "events.jsonl"
        self.events: list[Record] = []
        """All but the handovers."""
        self.handovers: list[Record] = []
        """An even sample of those from one node to another."""
        self.stride = 1
        """So many handovers stand behind each one of the sample."""
        self.last_nodes: dict[str, str | None] = {}
        self.has_predictions = False
        seen = 0
        for event in self:
            if event["event"] != "handover":
                self.events.append(event)
                continue
            self.last_nodes[event["user"]] = event["new"]
            if event["old"] and event["new"]:
                self.has_predictions |= event["predicted"] is not None
                if seen % self.stride == 0:
                    self._sample(event)
                seen += 1

    def __iter__(self) -> Iterator[Record]:
        """Every event, read afresh."""
        with open_text(self._path, MAX_TABLE_BYTES) as file:
            for number, line in enumerate(file, start=1):
                if line.strip():
                    yield self._parse(line, number)

    def of_kind(self, *kinds: str) -> list[Record]:
        return [event for event in self.events if event["event"] in kinds]

    def _parse(self, line: str, number: int) -> Record:
        try:
            event = json.loads(line)
        except json.JSONDecodeError as error:
            raise InputError(f"{self._path}, line {number}: not valid JSON: {error.msg}") from None
        if not isinstance(event, dict) or "event" not in event:
            raise InputError(f"{self._path}, line {number}: not an event")
        return event

    def _sample(self, handover: Record) -> None:
        self.handovers.append(handover)
        if len(self.handovers) > MOST_HANDOVERS:
            del self.handovers[1::2]
            self.stride *= 2
