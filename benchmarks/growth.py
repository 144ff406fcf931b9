"""Time and memory at ten times the points, the plants and the horizon.

Each case runs in a process of its own, so that its peak memory is its own. The time is the median
of five more runs.
"""

import multiprocessing
import threading
from concurrent.futures import ProcessPoolExecutor

import psutil

from benchmarks.fronts import fresh_front
from benchmarks.measuring import enlarged, load, load_kernels, median_seconds, table
from solver_core.ipm.engine import Engine

CASES = (
    ("rts73, 200 points", "rts73", 200, 1, 1),
    ("10× the points", "rts73", 2000, 1, 1),
    ("10× the plants", "rts73", 200, 10, 1),
    ("10× the horizon", "rts73", 200, 1, 10),
    ("ca610, 200 points", "ca610", 200, 1, 1),
)


def measure(name, points, copies, days):
    problem = enlarged(load(f"dispatch/{name}").model, copies, days).problem()
    load_kernels()
    process, done = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def watch():
        while not done.wait(0.005):
            sizes.append(process.memory_info().rss)

    watcher = threading.Thread(target=watch)
    watcher.start()
    front = fresh_front(problem, points, 1)
    done.set()
    watcher.join()
    seconds = median_seconds(lambda: fresh_front(problem, points, 1), 5)[0]
    each = front.stats.factorizations / len(front)
    return seconds, max(sizes) - sizes[0], max(sizes), each, Engine(problem).effort


def rows():
    base = None
    for title, *case in CASES:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            seconds, added, peak, each, effort = pool.submit(measure, *case).result()
        base = base or (seconds, added, effort)
        times, memory = f"{seconds / base[0]:.1f}×", f"{added / base[1]:.1f}×"
        yield (
            title,
            f"{seconds:.2f}",
            times,
            f"{added / 1e6:.0f}",
            memory,
            f"{peak / 1e6:.0f}",
            f"{each:.1f}",
            f"{effort / base[2]:.1f}×",
        )


def main():
    head = ["case, 1 thread", "seconds", "ratio", "MB added", "ratio", "peak MB of the process"]
    table([*head, "factorisations a point", "operations in each"], rows())


if __name__ == "__main__":
    main()
