"""The solvers."""

from scheduler.algebra.backends.base import Backend
from scheduler.algebra.backends.highs import Highs
from scheduler.schema.errors import SchedulingError
from scheduler.schema.settings import SolverSettings


def create_backend(settings: SolverSettings) -> Backend:
    if settings.backend == "highs":
        return Highs(settings)
    try:
        from scheduler.algebra.backends.gurobi import Gurobi
    except ImportError:
        raise SchedulingError(
            "Gurobi is not installed; run `pip install gurobipy`, or set solver.backend to highs"
        ) from None
    return Gurobi(settings)


__all__ = ["Backend", "create_backend"]
