"""Each run has a fresh process, so that no cache is warm and the peak memory is its own."""

import resource
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor

RUNS = 3


def measure(prepare):
    """`prepare` returns the work. It and the imports are not timed."""
    work = prepare()
    start = time.process_time()
    work()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return time.process_time() - start, peak / (2**20 if sys.platform == "darwin" else 2**10)


def table(jobs):
    """Print each job's median time beside that of the first."""
    print("| Work | Seconds | Ratio to the first | Peak MB |\n|---|---|---|---|")
    peer = None
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for name, prepare in jobs.items():
            times, peaks = zip(*pool.map(measure, [prepare] * RUNS), strict=True)
            seconds = statistics.median(times)
            peer = peer or seconds
            print(f"| {name} | {seconds:.2f} | {seconds / peer:.2f} | {max(peaks):.0f} |")
