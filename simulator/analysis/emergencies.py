"""Where a policy left demand unserved or dumped energy, and why."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from scheduler.schema.base import CARRIERS, SOLE_NODE
from simulator.analysis.amounts import amount
from simulator.store.database import DayRow, RunStore

NOTICEABLE_MWH = 0.005
_LEDGER_ITEMS = {(carrier, kind): f"{kind}_{carrier}_mwh" for kind in ("unserved", "dumped") for carrier in CARRIERS}
_LEDGER_ITEMS["electricity", "unserved"] = "shed_mwh"


def emergencies(store: RunStore, policy: str, rows: Sequence[DayRow]) -> list[dict[str, Any]]:
    """One for each carrier and kind. The node and the limits are those of the peak on its worst day."""
    found = []
    for (carrier, kind), item in _LEDGER_ITEMS.items():
        daily_mwh = [row.ledger.get(item, 0.0) for row in rows]
        if (total_mwh := math.fsum(daily_mwh)) < NOTICEABLE_MWH:
            continue
        date = rows[daily_mwh.index(max(daily_mwh))].date
        dispatch = store.day(policy, date).dispatch
        keys = [key for key in dispatch.values if key[1] == f"{carrier}_{kind}_mw"]
        peak = max(keys, key=lambda key: (key in dispatch.causes, dispatch.values[key].max()), default=("", ""))
        where = {"worst_date": date.isoformat(), "node": peak[0], "limits": list(dispatch.causes.get(peak, ()))}
        found.append({"carrier": carrier, "kind": kind, "mwh": total_mwh, **where})
    return found


def describe_emergency(emergency: Mapping[str, Any]) -> str:
    node = "" if emergency["node"] == SOLE_NODE else f" at {emergency['node']}"
    what = f"{amount(emergency['mwh'])} MWh of {emergency['carrier']} {emergency['kind']}"
    why = f" ({'; '.join(emergency['limits'])})" if emergency["limits"] else ""
    return f"{what}, most{node} on {emergency['worst_date']}{why}"
