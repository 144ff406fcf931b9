"""The fronts of many independent problems, on local cores or on a Dask cluster."""

from solver_core.operations.batch.jobs import Job, file_jobs, window_jobs
from solver_core.operations.batch.running import run_batch

__all__ = ["Job", "file_jobs", "run_batch", "window_jobs"]
