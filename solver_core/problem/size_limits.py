"""The largest inputs accepted. Each is checked before the memory for it is taken."""

from solver_core.errors import InputError

MAX_FILE_BYTES = 512 * 2**20
"""Of one input file, and of its content once unpacked."""
MAX_VARIABLES = 2_000_000
MAX_CONSTRAINTS = 4_000_000
MAX_NONZEROS = 20_000_000
"""In the constraints and all objectives together."""
MAX_OBJECTIVES = 100
MAX_MESHED_OBJECTIVES = 6
"""Past this a mesh of the weight simplex has too many cells; searching still works."""
MAX_FACTOR_ENTRIES = 30_000_000
"""Of the triangular factor. A thread holds eight factors at once: about 2 GB at the limit."""
MAX_POINTS = 200_000
MAX_MESH_POINTS = {4: 100_000, 5: 20_000, 6: 10_000}
"""By number of objectives, where the cells grow far faster than the points."""
MAX_FRONT_BYTES = 8 * 2**30
"""Of the plans and multipliers of one front."""


def require_within(count: int, limit: int, what: str) -> None:
    """Refuse `count` of `what` (a plural, such as "variables") if that is over `limit`."""
    if count > limit:
        raise InputError(f"too large: {count:,} {what}, and the limit is {limit:,}")
