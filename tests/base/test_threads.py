import os
import queue
import sys

import pytest

from bwt_tui.base.resources import available_cpus
from bwt_tui.base.threads import in_background, spare_a_cpu


@pytest.mark.skipif(sys.platform != "linux" or os.nice(0) > 14, reason="needs niceness by thread")
def test_only_yielding_threads_spare_a_cpu_and_they_still_count_it():
    questions, answers = queue.Queue(), queue.Queue()

    def answer():
        while questions.get():
            answers.put((len(os.sched_getaffinity(0)), available_cpus()))

    def ask():
        questions.put(True)
        return answers.get()

    worker = in_background(answer, yielding=True)
    cpus, usable = ask()
    spare_a_cpu(True)
    assert ask() == (max(1, cpus - 1), usable) and len(os.sched_getaffinity(0)) == cpus
    spare_a_cpu(False)
    assert ask() == (cpus, usable)
    questions.put(False)
    worker.result()
