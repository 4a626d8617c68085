"""Names the constraints that leave a programme without a solution."""

import numpy as np
from scipy import sparse

from scheduler.algebra.backends.highs import Highs
from scheduler.algebra.layout import Label, Layout
from scheduler.algebra.program import Program
from scheduler.algebra.stage import Role
from scheduler.schema.settings import SolverSettings

SHOWN = 10
PLACES = {Role.REAL: "window", Role.LATER: "later days"}
PLAY = 1e-6  # frees the rows that are tight without being at fault, which could otherwise get a dual value


def describe_conflict(layout: Layout, program: Program, first_step: int) -> str:
    """Let every row stretch at a price. The rows and bounds with a dual value then prove the conflict."""
    rows, columns = program.matrix.shape
    stretch = sparse.eye_array(rows)
    elastic = Program(
        cost=np.concatenate([np.zeros(columns), np.ones(2 * rows)]),
        lower=np.concatenate([program.lower, np.zeros(2 * rows)]),
        upper=np.concatenate([program.upper, np.full(2 * rows, np.inf)]),
        integer=np.zeros(columns + 2 * rows, dtype=bool),
        matrix=sparse.hstack([program.matrix, stretch, -stretch], format="csr"),
        row_lower=program.row_lower - PLAY,
        row_upper=program.row_upper + PLAY,
    )
    solver = Highs(SolverSettings())
    outcome = solver.solve(elastic)
    row_labels, column_labels = layout.row_labels(), layout.column_labels()
    if outcome is None or outcome.objective < 1e-9:
        binaries = np.flatnonzero(program.integer & (program.upper > 0))
        names = dict.fromkeys(column_labels[index].key[0] for index in binaries)
        return f"no choice of modes or flows meets the limits of {', '.join(list(names)[:SHOWN])}"

    duals = solver.duals()
    at_odds = [row_labels[index] for index in np.flatnonzero(np.abs(duals[: len(row_labels)]) > 1e-7)]
    for index in np.flatnonzero(np.abs(reduced := program.matrix.T @ duals) > 1e-7):
        (owner, name), role, step = column_labels[index]
        limit = f"<= {program.upper[index]:g}" if reduced[index] > 0 else f">= {program.lower[index]:g}"
        at_odds.append(Label((owner, f"{name} {limit}"), role, step))
    at_odds = [label for label in at_odds if label.role is not Role.LATER] or at_odds
    steps = max(block.steps for block in layout.blocks)
    step = min((label.step - first_step) % steps for label in at_odds)
    near = [label for label in at_odds if (label.step - first_step) % steps == step]
    listed = list(dict.fromkeys(f"{label.key[0]}: {label.key[1]}" for label in near))
    place = f"step {step + 1} of the {PLACES.get(near[0].role, 'day')}"
    if len(listed) > SHOWN:
        listed[SHOWN:] = [f"and {len(listed) - SHOWN} more"]
    return f"these constraints are at odds, first at {place}:\n  " + "\n  ".join(listed)
