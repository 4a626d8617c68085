"""The solvers."""

from scheduler.algebra.backends.base import Backend
from scheduler.algebra.backends.highs import Highs
from scheduler.schema.errors import SchedulingError
from scheduler.schema.settings import SolverSettings


def create_backend(settings: SolverSettings, max_nodes: int | None = None) -> Backend:
    if settings.backend == "highs":
        return Highs(settings, max_nodes)
    try:
        from scheduler.algebra.backends.gurobi import Gurobi
    except ImportError:
        raise SchedulingError(
            "Gurobi is not installed; run `pip install gurobipy`, or set solver.backend to highs"
        ) from None
    return Gurobi(settings, max_nodes)


__all__ = ["Backend", "create_backend"]
