"""One module per subject. Run each from the project's folder: python -m benchmarks.NAME --help"""

import os

# Set before NumPy loads, so that a figure for one thread is one thread in linear algebra too.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_NUM_THREADS", "1")
