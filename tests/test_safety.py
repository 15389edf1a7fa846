"""Ctrl-C, threads, forks and a full memory. benchmarks/safety.py times the first."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from long_calls import LONG_CALLS, graphs, pair, quick_calls

import graphkin as gk

needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses the limits of Linux")


def answers():
    return {name: call() for name, call in quick_calls().items()}


@needs_linux
@pytest.mark.parametrize("name", LONG_CALLS)
def test_ctrl_c_ends_a_long_call(name):
    function, make_arguments, options = LONG_CALLS[name]
    arguments = make_arguments()
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.15)
    try:
        with pytest.raises(KeyboardInterrupt):
            function(*arguments, **options)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


def test_threads_that_share_graphs_get_the_same_answers():
    with ThreadPoolExecutor(4) as pool:
        together = [pool.submit(answers) for _ in range(8)]
    assert [run.result() for run in together] == [answers()] * 8


@needs_linux
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_gets_the_same_answers():
    expected = answers()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(answers).get(timeout=120) == expected


def test_graphs_that_arrive_at_odd_addresses_get_the_same_answers():
    def compared(g, h, collection):
        hits = gk.search(g, collection, k=3)
        return gk.distance(g, h).value, gk.similarity(g, h).score, [hit.index for hit in hits]

    sent, buffers = (*pair(11, 16), graphs(12, 8, 10)), []
    message = pickle.dumps(sent, protocol=5, buffer_callback=buffers.append)
    shifted = [memoryview(bytearray(1) + buffer.raw())[1:] for buffer in buffers]
    assert compared(*pickle.loads(message, buffers=shifted)) == compared(*sent)


# Every call runs briefly with no memory to spare, or a little. One that needs none is stopped.
_STARVED = """
import pathlib, resource, signal, sys
import graphkin as gk
from long_calls import LONG_CALLS, quick_calls

before = [call() for call in quick_calls().values()]
signal.signal(signal.SIGALRM, signal.default_int_handler)
for name in sys.argv[1:]:
    function, make_arguments, options = LONG_CALLS[name]
    arguments = make_arguments()
    for spare in (0, 2**21):
        pages = int(pathlib.Path("/proc/self/statm").read_text().split()[0])
        resource.setrlimit(resource.RLIMIT_AS, (pages * resource.getpagesize() + spare, -1))
        try:
            signal.setitimer(signal.ITIMER_REAL, 0.5)
            function(*arguments, **options)
        except (MemoryError, gk.LimitError):
            print(name)
        except KeyboardInterrupt:
            pass
        signal.setitimer(signal.ITIMER_REAL, 0)
        resource.setrlimit(resource.RLIMIT_AS, (-1, -1))
assert before == [call() for call in quick_calls().values()]
"""


@needs_linux
@pytest.mark.skipif("LD_PRELOAD" in os.environ, reason="a sanitizer needs the whole address space")
def test_a_full_memory_raises_and_the_interpreter_goes_on():
    names = ["pairwise_similarity", "distance, 1,000 nodes", "distance, bipartite", "similarity"]
    command = [sys.executable, "-c", _STARVED, *names]
    run = subprocess.run(command, cwd=Path(__file__).parent, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert run.stdout.splitlines(), "no call ran out of memory"
