# A policy of one's own against the plain forecast, on a made-up island.
name: cautious

policies:
  deterministic: {}
  cautious:
    file: cautious.py
    function: plan
    options: {trust: 0.8, reserve_mw: 4}
  perfect: {}

system:
  demands:
    - {name: town, carrier: electricity, demand_mw: 20}
  wind_farms:
    - {name: wind, capacity_mw: 15, spill_cost_per_mwh: 50}
  generators:
    - name: diesel
      max_mw: 25
      cost_per_mwh: 90
      regulation: {up_cost_per_mwh: 95, down_cost_per_mwh: -85, up_reserve_cost_per_mw_h: 6, down_reserve_cost_per_mw_h: 3}
