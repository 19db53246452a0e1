"""Many models in one run: sweeps, results, and local or Dask workers."""
