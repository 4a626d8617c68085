# A town whose day-ahead decisions bind: reserve and gas are bought the day before.
# The demands are the paper's times 100; see docs/systems.md.
name: district
currency: $

policies:
  deterministic:
    reserve: {up_quantile: 0.001, down_quantile: 0.998}
  stochastic: {}
  stochastic-paper: {kind: stochastic, scenarios: 10, generator: paper, reduction: backward}
  perfect: {}

system:
  electricity:
    unserved_cost_per_mwh: 1200
    nodes: [plant, coast, north, south]
    lines:
      - {name: plant-coast, from_node: plant, to_node: coast, reactance_pu: 0.1, max_mw: 60}
      - {name: coast-north, from_node: coast, to_node: north, reactance_pu: 0.1, max_mw: 60}
      - {name: north-south, from_node: north, to_node: south, reactance_pu: 0.1, max_mw: 60}
      - {name: south-plant, from_node: south, to_node: plant, reactance_pu: 0.1, max_mw: 60}

  gas:
    unserved_cost_per_mwh: 1200
    min_pressure_mpa: 0.8
    max_pressure_mpa: 1.6
    nodes: [gate, north, plant, south]
    pipes:
      - {name: gas-main, from_node: gate, to_node: north, resistance_mpa2_per_mw2: 2.0e-5, max_mw: 200}
      - {name: gas-plant, from_node: north, to_node: plant, resistance_mpa2_per_mw2: 2.0e-5, max_mw: 200}
      - {name: gas-south, from_node: north, to_node: south, resistance_mpa2_per_mw2: 4.0e-4, max_mw: 20}

  heat:
    unserved_cost_per_mwh: 1200
    flow: fixed # one plant, so there is nothing to choose
    supply_min_c: 70
    supply_max_c: 100
    return_min_c: 35
    return_max_c: 70
    nodes: [plant, town]
    pipes: # its loss stands for the distribution network's too
      - {name: heat-main, from_node: plant, to_node: town, length_m: 12000, loss_w_per_m_k: 1.4, max_flow_kg_s: 250}

  demands:
    - name: power-1
      carrier: electricity
      node: north
      demand_mw: [11.5, 11.1, 11, 11, 11.3, 12.3, 15, 18, 19, 18.7, 19, 19,
                  18.6, 18.7, 18.4, 18, 18.6, 19.7, 18.7, 17.5, 16.2, 15.1, 13.9, 12.6]
    - name: power-2
      carrier: electricity
      node: south
      demand_mw: [7.7, 7.4, 7.3, 7.3, 7.5, 8.2, 10, 12, 12.6, 12.4, 12.7, 12.6,
                  12.4, 12.4, 12.3, 12, 12.4, 13.1, 12.4, 11.6, 10.8, 10, 9.2, 8.4]
    - name: heating
      carrier: heat
      node: town
      demand_mw: [19.91, 19.22, 18.82, 18.67, 19.14, 20.82, 25.46, 30.44, 31.85, 31.08, 30.96, 30.57,
                  29.7, 29.77, 29.34, 28.98, 30.35, 32.66, 31.07, 29.08, 27.13, 25.6, 23.69, 22.03]
    - name: gas-2
      carrier: gas
      node: north
      demand_mw: [9, 9, 9, 9, 9, 9, 10, 10, 10, 10, 10, 10,
                  10, 10, 10, 10, 10, 10, 10, 10, 9, 9, 9, 9]
    - name: gas-5
      carrier: gas
      node: south
      demand_mw: [7, 7, 7, 7, 7, 7, 8, 8, 8, 8, 8, 8,
                  8, 8, 8, 8, 8, 8, 8, 8, 8, 7, 7, 7]

  wind_farms:
    - {name: wind, node: coast, capacity_mw: 60, spill_cost_per_mwh: 100}

  chp:
    - name: chp
      electricity_node: plant
      heat_node: plant
      gas_node: plant
      max_mw: 20
      electric_efficiency: 0.40
      heat_efficiency: 0.45
      cost_per_mwh: 3
      ramp_up_mw_per_h: 10
      ramp_down_mw_per_h: 10
      regulation: {up_cost_per_mwh: 6, down_cost_per_mwh: 0, up_reserve_cost_per_mw_h: 8, down_reserve_cost_per_mw_h: 4}

  generators:
    - name: engine
      electricity_node: plant
      gas_node: plant
      max_mw: 20
      efficiency: 0.35
      cost_per_mwh: 4
      regulation: {up_cost_per_mwh: 7, down_cost_per_mwh: 1, up_reserve_cost_per_mw_h: 12, down_reserve_cost_per_mw_h: 6}

  gas_boilers:
    - {name: boiler, heat_node: plant, gas_node: plant, max_mw: 35, efficiency: 0.92, cost_per_mwh: 1}

  power_to_gas:
    - name: p2g
      electricity_node: coast
      gas_node: south
      max_mw: 5
      efficiency: 0.5
      cost_per_mwh: 2
      regulation: {up_cost_per_mwh: 2.2, down_cost_per_mwh: -1.8, up_reserve_cost_per_mw_h: 3, down_reserve_cost_per_mw_h: 1.5}

  gas_sources:
    - {name: gas-supply, node: gate, max_mw: 200, price_per_mwh: 25, imbalance_cost_per_mwh: 5}

  stores:
    - name: heat-store
      carrier: heat
      node: plant
      min_mwh: 10
      max_mwh: 90
      opening_mwh: 50
      stock_value_per_mwh: 35
      charge_mw: 10
      discharge_mw: 10
      charge_cost_per_mwh: 0.5
      discharge_cost_per_mwh: 0.5
    - name: gas-store
      carrier: gas
      node: north
      min_mwh: 10
      max_mwh: 90
      opening_mwh: 50
      stock_value_per_mwh: 35
      charge_mw: 10
      discharge_mw: 10
      charge_cost_per_mwh: 0.5
      discharge_cost_per_mwh: 0.5
