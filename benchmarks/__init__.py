"""Speed and memory, as ratios to peers in the same run. `python -m benchmarks --help` lists the parts."""

import os

# Set before NumPy loads, and inherited by every command that is timed.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")
