"""The cost of public cases against pandapower's DC optimal power flow."""

import numpy as np
import pandapower
import pandapower.networks
import pytest
from pandapower.converter.pypower import to_ppc
from pandapower.pypower.idx_brch import RATE_A, SHIFT
from pandapower.pypower.idx_bus import GS, PD
from pandapower.pypower.idx_cost import COST, NCOST
from pandapower.pypower.idx_gen import GEN_BUS, PMAX, PMIN
from pandapower.pypower.makeBdc import makeBdc
from scipy import sparse
from scipy.optimize import linprog

from tests.simulator.config.loading.test_matpower_costs import run_case

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning")


def public_case(name):
    """With linear costs that differ, so that it matters who runs."""
    net = getattr(pandapower.networks, name)()
    net.poly_cost[["cp0_eur", "cp2_eur_per_mw2"]] = 0.0
    net.poly_cost["cp1_eur_per_mw"] = np.random.default_rng(1).uniform(10, 60, len(net.poly_cost))
    return net, to_ppc(net, init="flat", mode="opf")


def our_cost(case, folder):
    tables = {key: np.nan_to_num(case[key].real) for key in ("bus", "gen", "branch", "gencost")}
    written = {key: [[f"{round(value, 9):.15g}" for value in row] for row in rows] for key, rows in tables.items()}
    return run_case(folder, written, case["baseMVA"], "load_shape: 1, least_output: true")[0]


# The first has least outputs and a full line; the second negative loads, shunts and a negative reactance.
@pytest.mark.parametrize("name", ["case24_ieee_rts", "case300"])
def test_an_hour_costs_the_same(name, tmp_path):
    net, case = public_case(name)
    pandapower.rundcopp(net)
    assert our_cost(case, tmp_path) == pytest.approx(net.res_cost, rel=1e-7)


def cost_by_angles(case):
    """pandapower's matrices, solved by SciPy."""
    bus, gen, branch, base = case["bus"], case["gen"], case["branch"], case["baseMVA"]
    by_bus, by_line, shifted_in, shifted_along, _ = makeBdc(bus, branch)
    at_bus = sparse.eye(len(bus), format="csc")[:, gen[:, GEN_BUS].astype(int)]
    flows = sparse.hstack([sparse.csr_array((len(branch), len(gen))), by_line.real])
    limits, along = np.where(branch[:, RATE_A].real > 0, branch[:, RATE_A].real, 1e9), base * shifted_along.real
    prices = [row[COST + int(row[NCOST]) - 2] for row in case["gencost"][: len(gen)]]
    return linprog(
        np.r_[prices, np.zeros(len(bus))],
        sparse.vstack([flows, -flows]),
        np.r_[limits - along, limits + along],
        sparse.hstack([at_bus, -by_bus.real]),
        bus[:, PD] + bus[:, GS] + base * shifted_in.real,
        [*gen[:, [PMIN, PMAX]], (0, 0), *[(None, None)] * (len(bus) - 1)],
    ).fun


def test_a_case_with_phase_shifters_and_pumps_costs_the_same(tmp_path):
    _, case = public_case("case89pegase")
    branch = case["branch"]
    branch[branch[:, RATE_A] < 100, RATE_A] = 350  # as shipped, the load cannot be served
    unshifted = cost_by_angles(case)
    branch[::10, SHIFT] += 0.5  # its own shifters change no cost
    assert abs(cost_by_angles(case) - unshifted) > 10
    assert our_cost(case, tmp_path) == pytest.approx(cost_by_angles(case), rel=1e-7)
