"""Linear algebra runs on one thread: a sum that is split among several rounds differently, and can tip a tie.

The matrices are small, so more threads would gain nothing.
"""

ONE_THREAD_ENVIRONMENT = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
"""For a process that has not imported numpy yet. One that has needs `threadpoolctl`."""
