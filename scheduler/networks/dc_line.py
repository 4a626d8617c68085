"""Controllable DC lines. To the rest of the grid, each is a withdrawal at one bus and an injection at another."""

from scheduler.algebra.big_m import big_m
from scheduler.algebra.stage import Stage
from scheduler.assets.one_direction import OneDirection
from scheduler.assets.ties import TIE_BREAK_PER_MWH
from scheduler.schema.networks import DcLine


def add_dc_line(stage: Stage, line: DcLine) -> None:
    reverse_max_mw = line.max_mw if line.reverse_max_mw is None else line.reverse_max_mw
    if not line.loss_share:
        flow = stage.variable(line, "flow_mw", -reverse_max_mw, line.max_mw)
        stage.inject("electricity", line.from_node, -flow)
        stage.inject("electricity", line.to_node, flow)
        return

    arriving = 1 - line.loss_share
    forward = stage.variable(line, "forward", upper=line.max_mw, report=False)
    reverse = stage.variable(line, "reverse", upper=reverse_max_mw, report=False)
    stage.report(line, "flow_mw", forward - reverse)
    stage.report(line, "loss_mw", line.loss_share * (forward + reverse))
    stage.inject("electricity", line.from_node, arriving * reverse - forward)
    stage.inject("electricity", line.to_node, arriving * forward - reverse)
    stage.couplings.append([("electricity", -1.0), ("electricity", arriving)])
    if stage.role.is_approximate:
        return

    exact = stage.switch()
    is_forward = stage.variable(line, "is forward", upper=1, integer=True, when=exact)
    stage.require(line, "forward mode", forward <= big_m(stage, line.max_mw, exact) * is_forward, when=exact)
    stage.require(line, "reverse mode", reverse <= big_m(stage, reverse_max_mw, exact) * (1 - is_forward), when=exact)
    stage.hooks.lazy_constraints.append(OneDirection(forward.index, reverse.index, exact.index))
    stage.penalise(TIE_BREAK_PER_MWH * stage.hours * (forward + reverse))  # or free power would call in binaries
