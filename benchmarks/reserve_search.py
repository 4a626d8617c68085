"""Finds the baseline's reserve rule: the cheapest on `district`, TenneT 2019, April to December."""

import json
from itertools import product

from benchmarks.replay import replay
from simulator.config.loading import load_config

RULES = [
    {},
    *({"up_mw": up, "down_mw": 5} for up in (7, 10)),
    *({"up_share": up, "down_share": 0.3} for up in (0.45, 0.7)),
    {"up_quantile": 0.01, "down_quantile": 0.95},
    *({"up_quantile": up, "down_quantile": down} for up, down in product((0.002, 0.004, 0.007), (0.97, 0.99))),
    *({"up_quantile": 0.004, "down_quantile": down} for down in (0.997, 1.0)),
    {"up_quantile": 0.004, "down_quantile": 0.997, "down_shortfall_cost_per_mw_h": 3},
    {"up_quantile": 0.004, "down_quantile": 0.997, "up_shortfall_cost_per_mw_h": 10},
]

if __name__ == "__main__":
    policies = {f"rule-{number}": {"kind": "deterministic", "reserve": rule} for number, rule in enumerate(RULES)}
    results = replay("district", ["start=2019-04-01", f"policies={json.dumps(policies)}"])
    ranked = sorted(zip(RULES, results.values(), strict=True), key=lambda pair: pair[1]["cost"].mean())
    for rule, days in ranked:
        print(f"{days['cost'].mean():8,.0f} a day, {days['shed_mwh'].mean():5.2f} MWh shed  {rule or 'no reserve'}")
    shipped = load_config("district").policies["deterministic"].reserve.model_dump(exclude_defaults=True)
    print("The shipped rule is", "the best." if shipped == ranked[0][0] else f"not the best: {shipped}")
