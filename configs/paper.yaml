# The test system of Turk, Wu, Zhang and Østergaard (Energy, 2020), from its Tables A.1 to A.3.
# The topology is a reconstruction from the parameter names; see docs/systems.md.
name: paper

scenarios: {generator: paper}

planner: {horizon_hours: 24} # a single day, as printed

policies:
  deterministic: {}
  stochastic: {scenarios: 10, reduction: backward}
  perfect: {}

system:
  electricity:
    unserved_cost_per_mwh: 1200
    nodes: [b1, b2, b3, b4]
    lines: # the paper gives no line data; these limits never bind
      - {name: line-12, from_node: b1, to_node: b2, reactance_pu: 0.1, max_mw: 2}
      - {name: line-23, from_node: b2, to_node: b3, reactance_pu: 0.1, max_mw: 2}
      - {name: line-34, from_node: b3, to_node: b4, reactance_pu: 0.1, max_mw: 2}
      - {name: line-41, from_node: b4, to_node: b1, reactance_pu: 0.1, max_mw: 2}

  gas:
    min_pressure_mpa: 0.5
    max_pressure_mpa: 2
    nodes:
      - inlet # the compressor's suction side
      - {name: n1, min_pressure_mpa: 1, max_pressure_mpa: 1}
      - n2
      - n3
      - n4
      - n5
    compressors:
      - {name: compressor, from_node: inlet, to_node: n1, max_mw: 7.7, min_ratio: 1.414, max_ratio: 1.414, fuel_share: 0.00113}
    pipes:
      - {name: gas-12, from_node: n1, to_node: n2, resistance_mpa2_per_mw2: 0.0280, max_mw: 5}
      - {name: gas-23, from_node: n2, to_node: n3, resistance_mpa2_per_mw2: 0.0373, max_mw: 5}
      - {name: gas-34, from_node: n3, to_node: n4, resistance_mpa2_per_mw2: 0.0186, max_mw: 5}
      - {name: gas-35, from_node: n3, to_node: n5, resistance_mpa2_per_mw2: 0.0202, max_mw: 5}

  heat: # each node is a supply and return pair of the paper's: 1 and 4, 2 and 5, 3 and 6
    flow: fixed
    supply_min_c: 30
    supply_max_c: 80
    return_min_c: 30
    return_max_c: 80
    exchanger_min_c: 10 # the paper limits only the pipes
    ground_c: 10
    nodes:
      - h1
      - {name: h2, flow_kg_s: 2}
      - {name: h3, flow_kg_s: 1}
    pipes:
      - {name: heat-12, from_node: h1, to_node: h2, length_m: 400, return_length_m: 300, loss_w_per_m_k: 0.4, min_flow_kg_s: 1, max_flow_kg_s: 3}
      - {name: heat-23, from_node: h2, to_node: h3, length_m: 300, return_length_m: 200, loss_w_per_m_k: 0.4, min_flow_kg_s: 1, max_flow_kg_s: 3}

  demands:
    - name: power-1
      carrier: electricity
      node: b3
      demand_mw: [0.115, 0.111, 0.110, 0.110, 0.113, 0.123, 0.150, 0.180, 0.190, 0.187, 0.190, 0.190,
                  0.186, 0.187, 0.184, 0.180, 0.186, 0.197, 0.187, 0.175, 0.162, 0.151, 0.139, 0.126]
    - name: power-2
      carrier: electricity
      node: b4
      demand_mw: [0.077, 0.074, 0.073, 0.073, 0.075, 0.082, 0.100, 0.120, 0.126, 0.124, 0.127, 0.126,
                  0.124, 0.124, 0.123, 0.120, 0.124, 0.131, 0.124, 0.116, 0.108, 0.100, 0.092, 0.084]
    - name: heating
      carrier: heat
      node: h2
      demand_mw: [0.1991, 0.1922, 0.1882, 0.1867, 0.1914, 0.2082, 0.2546, 0.3044, 0.3185, 0.3108, 0.3096, 0.3057,
                  0.2970, 0.2977, 0.2934, 0.2898, 0.3035, 0.3266, 0.3107, 0.2908, 0.2713, 0.2560, 0.2369, 0.2203]
    - name: gas-2
      carrier: gas
      node: n2
      demand_mw: [0.09, 0.09, 0.09, 0.09, 0.09, 0.09, 0.10, 0.10, 0.10, 0.10, 0.10, 0.10,
                  0.10, 0.10, 0.10, 0.10, 0.10, 0.10, 0.10, 0.10, 0.09, 0.09, 0.09, 0.09]
    - name: gas-5
      carrier: gas
      node: n5
      demand_mw: [0.07, 0.07, 0.07, 0.07, 0.07, 0.07, 0.08, 0.08, 0.08, 0.08, 0.08, 0.08,
                  0.08, 0.08, 0.08, 0.08, 0.08, 0.08, 0.08, 0.08, 0.08, 0.07, 0.07, 0.07]

  wind_farms:
    - {name: wind, node: b2, capacity_mw: 0.6, spill_cost_per_mwh: 100}

  chp:
    - name: chp
      electricity_node: b1
      heat_node: h1
      gas_node: n4
      max_mw: 1
      heat_max_mw: 1
      electric_efficiency: 0.3
      heat_efficiency: 0.9
      allow_efficiency_above_one: true # as printed; no real unit does this
      cost_per_mwh: 13
      heat_cost_per_mwh: 4
      ramp_up_mw_per_h: 0.1
      ramp_down_mw_per_h: 0.1
      regulation: {up_cost_per_mwh: 14.3, down_cost_per_mwh: -11.7, up_max_mw: 0.2, down_max_mw: 0.2}

  power_to_gas:
    - name: p2g
      electricity_node: b2
      gas_node: n5
      max_mw: 0.2
      efficiency: 0.5
      cost_per_mwh: 2
      regulation: {up_cost_per_mwh: 2.2, down_cost_per_mwh: -1.8, up_max_mw: 0.5, down_max_mw: 0.5}

  gas_sources:
    - {name: gas-supply, node: inlet, max_mw: 7.7, price_per_mwh: 8}

  stores: # the stock values are ours, about the cost of refilling
    - name: heat-store
      carrier: heat
      node: h3
      min_mwh: 0.1
      max_mwh: 0.9
      opening_mwh: 0.5
      stock_value_per_mwh: 20
      charge_mw: 0.1
      discharge_mw: 0.1
      charge_cost_per_mwh: 2
      discharge_cost_per_mwh: 16
    - name: gas-store
      carrier: gas
      node: n3
      min_mwh: 0.1
      max_mwh: 0.9
      opening_mwh: 0.5
      stock_value_per_mwh: 10
      charge_mw: 0.1
      discharge_mw: 0.1
      charge_cost_per_mwh: 2
      discharge_cost_per_mwh: 10
