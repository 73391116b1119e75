import signal
import time

import pytest

from tests.support.command import read_summary


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_a_suspended_testbed_ends_in_order(ring_of, how):
    """Ctrl-Z and then `kill %1`: the signal is taken long after the flight's sleep was to end."""
    with ring_of(speed=1) as testbed:
        testbed.request("h01", "1")
        time.sleep(0.05)
        testbed.process.send_signal(signal.SIGSTOP)
        time.sleep(0.3)
        testbed.process.send_signal(how)
        assert testbed.stop(signal.SIGCONT) == 0
    summary = read_summary(testbed.out)
    assert (summary["requests"], summary["complete"]) == (1, True)
