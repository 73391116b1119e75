import signal
import threading
import time

from skycache.runtime.live import Inbox


def test_a_wait_ends_although_a_signal_held_it_up_past_its_time():
    inbox = Inbox()
    before = signal.signal(signal.SIGUSR1, lambda *_: time.sleep(0.3))
    here = threading.get_ident()
    interruption = threading.Timer(0.05, signal.pthread_kill, [here, signal.SIGUSR1])
    rescue = threading.Timer(10, inbox.wake)
    interruption.start()
    rescue.start()
    try:
        assert inbox.collect(0.2) == []
    finally:
        rescue.cancel()
        interruption.join()
        signal.signal(signal.SIGUSR1, before)
