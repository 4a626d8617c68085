# A Danish district-heating plant that buys and sells power day-ahead. See docs/plant.md.
# Sizes and costs follow Dansk Fjernvarme's business case for Billund Varmeværk (2026). The CO2 factors are our own.
# Heat, temperature and prices are synthetic. For your own, replace `synthetic: ...` by `file: PATH, column: NAME`.
name: plant
currency: DKK
timezone: Europe/Copenhagen

policies:
  deterministic: {}
  perfect: {}

system:
  electricity: {unserved_cost_per_mwh: 50000}
  gas: {unserved_cost_per_mwh: 50000}
  heat: {unserved_cost_per_mwh: 50000}

  demands:
    - name: town
      carrier: heat
      demand_mw: {synthetic: heat}

  heat_pumps:
    - name: pump
      max_mw: 16
      cop: {synthetic: temperature, table: {-5: 1.8, 22.5: 4}} # from °C outdoors to the COP
      cost_per_mwh: 40

  electric_boilers:
    - {name: electrode, max_mw: 45, efficiency: 0.99, cost_per_mwh: 14.7}

  boilers:
    - name: straw
      min_mw: 3
      max_mw: 12
      cost_per_mwh: 355.6 # of heat, fuel included
      fuel: {name: straw, co2_t_per_mwh: 0}
      commitment: {start_cost: 8000, min_up_hours: 12, min_down_hours: 6}

  chp:
    - {name: engine, max_mw: 2, electric_efficiency: 0.35, heat_efficiency: 0.49, cost_per_mwh: 84}

  gas_boilers:
    - {name: gas-boilers, max_mw: 26.3, efficiency: 0.95, cost_per_mwh: 20}

  gas_sources:
    - {name: gas, max_mw: 100, price_per_mwh: 520, co2_t_per_mwh: 0.204}

  grid_connections:
    - name: market
      import_mw: 55
      export_mw: 2
      price_per_mwh: {synthetic: price}
      import_fee_per_mwh: 84
      export_fee_per_mwh: 5
      imbalance_cost_per_mwh: 150
      co2_t_per_mwh: 0.1

  stores:
    - name: tank # it opens half full, whatever its size
      carrier: heat
      max_mwh: 732
      charge_mw: 25
      discharge_mw: 25
      loss_per_h: 0.0005
      stock_value_per_mwh: 355.6
