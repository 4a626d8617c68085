"""A town whose report can be worked out by hand, and ways to read a report without a browser."""

import base64
import json
import re
import zlib

import numpy as np

from tests.simulator.replay.worlds import FARM, battery, gas_plant, hourly_record, power_demand, small_world

SCRIPT, FORMULA = "<script>alert(1)</script><!--", "=1+1"
LINK = '<a href="#x">%{y}&amp;</a>'


def town():
    """10 MW of wind is forecast throughout. On 1, 2 and 4 June, 10, 4 and 8 MW come; 3 June is missing.

    The plant covers the rest of 15 MW at 20 a MWh, and 1 for each MW of upward reserve that it holds for an hour.
    Holding that room by a high schedule would cost 2.
    """
    actual = np.repeat([0.5, 0.2, np.nan, 0.4], 24)
    system = {
        "demands": [power_demand(15)],
        "wind_farms": [FARM],
        "stores": [battery(name=LINK, charge_cost_per_mwh=5000, discharge_mw=0)],
        **gas_plant(name=SCRIPT, regulation={"up_reserve_cost_per_mw_h": 1, "down_cost_per_mwh": 2}),
    }
    policies = {FORMULA: {"kind": "deterministic", "reserve": {"up_mw": 5}}, SCRIPT: {"kind": "perfect"}}
    record = hourly_record(np.full(96, 0.5), actual)
    return small_world(system, record, name=SCRIPT, policies=policies, wind={"skip_gaps": True})


def page_text(folder):
    return (folder / "report.html").read_text(encoding="utf-8")


def page_data(folder):
    return json.loads(re.search('<script id="data" type="application/json">(.*?)</script>', page_text(folder))[1])


def unpack(packed, steps):
    rows = np.frombuffer(zlib.decompress(base64.b64decode(packed)), "<i2").reshape(-1, steps + 1)
    return rows[:, 1:].cumsum(axis=1) * 10.0 ** rows[:, :1]
