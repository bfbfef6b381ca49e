"""Index and search past one machine, on a cluster of `dask.distributed`.

A collection is a folder that every worker sees under the same path. It holds shards, which are
ordinary archives. `index` builds it or adds to it, and `open` gives the `Shards` to search.
"""

# Dask does all scheduling, retrying and moving of results, by way of `_tasks`. An indexing `_job`
# looks at its `_inputs`, makes a `_plan` of the pieces that are new, has `_building` tasks write
# shards aside, and then makes them part of the `_folder` in one step. `_shards` sends each worker
# its share of a query, which `_answering` runs there. All must have the same `_release`.

try:
    import distributed as _distributed  # noqa: F401
except ImportError as _error:
    raise ImportError("boghum.dask needs Dask: install boghum with its extra [dask]") from _error

from ._job import index
from ._shards import Shards, open

__all__ = ["Shards", "index", "open"]
