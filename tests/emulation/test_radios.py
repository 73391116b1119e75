import subprocess

from skycache.emulation.layout import Layout
from skycache.emulation.radios import LINES_FOR_ONE_TC, Radio


class Recorder:
    """A network whose `tc` is slow to start, and only writes down what it is told."""

    def __init__(self, log):
        self.log, self.started = log, []

    def batch(self, node, program, lines):
        pass

    def start(self, node, *command, **options):
        delay = "0" if self.started else "0.2"
        script = ["sh", "-c", 'sleep "$1"; cat >>"$0"', self.log, delay]
        self.started.append(subprocess.Popen(script, text=True, **options))
        return self.started[-1]


def test_tc_is_replaced_before_it_has_leaked_much_and_no_change_is_lost_or_overtaken(tmp_path):
    network = Recorder(tmp_path / "log")
    radio = Radio("u00", Layout(["u00", "u01"], [("u00", "u01")], [], []), network, {"u01": 1e5})
    rates = [round(1e6 * 1.01**step) for step in range(2 * LINES_FOR_ONE_TC + 1)]
    for rate in rates:
        radio.tune({"u01": rate})
    assert [tc.returncode for tc in network.started] == [0, 0, None]
    network.started[-1].communicate()
    told = [line.split("rate ")[1].split()[0] for line in network.log.read_text().splitlines()]
    assert told == [f"{rate}bit" for rate in rates]
