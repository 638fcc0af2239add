"""Events, other threads, Ctrl-C and crashes. No check here could end by itself."""

import json
import os
import signal
import threading
from pathlib import Path

import psutil
import pytest

import fastlec


def provers():
    return psutil.Process().children()


def test_events_are_those_of_the_log():
    events = []
    designs = ["multiplier-array.aig", "multiplier-booth.aig"]
    report = fastlec.check(*designs, on_event=events.append, events="log.jsonl")
    logged = [json.loads(line) for line in Path("log.jsonl").read_text().splitlines()]
    assert events == logged[1:]
    assert sum(event["event"] == "output_proved" for event in events) == len(report.outputs)


def test_an_exception_from_the_listener_ends_the_check_and_saves_its_checkpoint(endless):
    def refuse(event):
        raise LookupError(event["event"])

    with pytest.raises(LookupError):
        fastlec.check(**endless, on_event=refuse, checkpoint="saved")
    assert provers() == []
    assert Path("saved").exists()


def test_another_thread_runs_during_a_check_and_ctrl_c_ends_it(endless):
    has_begun = threading.Event()
    running = []

    def interrupt():
        has_begun.wait()
        # This needs the interpreter for a while, and the check is waiting for no listener.
        sum(range(2_000_000))
        running.extend(provers())
        os.kill(os.getpid(), signal.SIGINT)

    # A shell starts a background job with Ctrl-C ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            fastlec.check(**endless, on_event=lambda _: has_begun.set())
    finally:
        signal.signal(signal.SIGINT, previous)
    assert len(running) == 1
    assert provers() == []


def test_a_killed_prover_gives_no_verdict(endless):
    def kill(_):
        for prover in provers():
            prover.kill()

    with pytest.raises(fastlec.CrashError, match="status -9"):
        fastlec.check(**endless, on_event=kill)
