# The system that docs/own-system.md builds. Its demands and prices are synthetic.
name: town
start: 2019-04-01
end: 2019-04-07

policies:
  deterministic:
    reserve: {up_quantile: 0.05, down_quantile: 0.95}
  stochastic: {scenarios: 10}
  perfect: {}

system:
  electricity:
    nodes: [plant, town, hill]
    lines:
      - {name: feeder, from_node: plant, to_node: town, max_mw: 15}
      - {name: hill-line, from_node: hill, to_node: town, max_mw: 7}
  gas:
    min_pressure_mpa: 0.4
    max_pressure_mpa: 1.0
    nodes: [gate, plant]
    pipes:
      - {name: gas-main, from_node: gate, to_node: plant, resistance_mpa2_per_mw2: 3.0e-4, max_mw: 45}
  heat:
    dumped_cost_per_mwh: 5
    nodes: [plant, town]
    pipes:
      - {name: heat-main, from_node: plant, to_node: town, length_m: 3000, loss_w_per_m_k: 0.5, max_flow_kg_s: 100}

  demands:
    - name: town-power
      carrier: electricity
      node: town
      demand_mw: {file: synthetic-demand.csv, column: power_mw}
    - name: town-heat
      carrier: heat
      node: town
      demand_mw: {file: synthetic-demand.csv, column: heat_mw}

  wind_farms:
    - {name: wind, node: hill, capacity_mw: 8}

  chp:
    - name: chp
      electricity_node: plant
      heat_node: plant
      gas_node: plant
      max_mw: 12
      electric_efficiency: 0.38
      heat_efficiency: 0.47
      cost_per_mwh: 4
      ramp_up_mw_per_h: 6
      ramp_down_mw_per_h: 6
      regulation: {up_reserve_cost_per_mw_h: 8, down_reserve_cost_per_mw_h: 4}

  gas_boilers:
    - {name: boiler, heat_node: plant, gas_node: plant, max_mw: 10, efficiency: 0.92}

  gas_sources:
    - name: gas-grid
      node: gate
      max_mw: 45
      price_per_mwh: {file: synthetic-prices.csv, column: gas_per_mwh}
      imbalance_cost_per_mwh: 5

  grid_connections:
    - name: market
      node: town
      import_mw: 3
      export_mw: 3
      price_per_mwh: {file: synthetic-prices.csv, column: power_per_mwh}
      imbalance_cost_per_mwh: 40

  stores:
    - name: heat-store
      carrier: heat
      node: plant
      max_mwh: 30
      opening_mwh: 15
      stock_value_per_mwh: 30
      charge_mw: 5
      discharge_mw: 5
