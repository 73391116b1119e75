import json

from tests.support.command import read_events


def listen(testbed, **query):
    """Returns once the stream is open, so that nothing after it is missed."""
    response = testbed.send("GET", "events", params=query, stream=True)
    assert response.headers["content-type"].startswith("text/event-stream")
    lines = response.iter_lines(chunk_size=None, decode_unicode=True)
    assert next(lines) == ": open"

    def events():
        kind = None
        for field, _, value in (line.partition(": ") for line in lines):
            if field == "event":
                kind = value
            elif field == "data":
                event = json.loads(value)
                assert event["event"] == kind
                yield event

    return events()


def test_listeners_hear_events_as_they_happen_until_the_testbed_stops(ring_of):
    with ring_of() as testbed:
        testbed.swap("eviction", "lru")
        news, everything = listen(testbed), listen(testbed, history=True)
        listen(testbed).close()

        row = testbed.request("h01", "1")
        assert next(news) == {"event": "request", **row}
        fault = testbed.fault("down", uav="u03")
        assert next(news) == {"event": "fault", **fault}
        assert testbed.stop() == 0
        lines = [event for event in everything if event["event"] != "request"]
    assert lines == read_events(testbed.out)
    assert [event["event"] for event in lines[:3]] == ["placement", "swap", "fault"]
    assert "Traceback" not in testbed.log.read_text()
