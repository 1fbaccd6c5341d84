"""What the timed programs share. They run in the peers' environment too, so none needs duffing."""

import json
import os
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any


def serve(work: Callable[..., Any]) -> None:
    """Call `work` with the JSON arguments on standard input, and store its answer at argv[1]."""
    arguments = json.load(sys.stdin)
    cores = arguments.pop("cores", 1)  # 0 where time does not matter
    if cores and hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-cores:])
    Path(sys.argv[1]).write_text(json.dumps(work(**arguments)))


def timed(function: Callable[..., Any], *arguments: Any) -> tuple[Any, dict[str, float]]:
    """The result of a call, and its seconds on the wall and on the CPU, compilers included."""
    wall, cpu = time.perf_counter(), _cpu_time()
    result = function(*arguments)
    return result, {"wall": time.perf_counter() - wall, "cpu": _cpu_time() - cpu}


def _cpu_time() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime
