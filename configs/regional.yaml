# A region of our own making: wind on the coast, a city with district heating inland, and industry in the south.
# See docs/systems.md.
name: regional
currency: $

policies:
  deterministic:
    reserve: {up_mw: 69, up_quantile: 0.001, down_quantile: 0.998}
  stochastic: {scenarios: 10}
  perfect: {}

solver: {gap: 0.005}

system:
  electricity:
    unserved_cost_per_mwh: 1200
    nodes: [c1, c2, c3, c4, c5, c6, # coast
            v1, v2, v3, v4, v5, v6, # valley
            t1, t2, t3, t4, t5, t6, # town
            s1, s2, s3, s4, s5, s6] # south
    lines:
      - {name: c1-c2, from_node: c1, to_node: c2, reactance_pu: 0.05, max_mw: 160}
      - {name: c2-c3, from_node: c2, to_node: c3, reactance_pu: 0.06, max_mw: 160}
      - {name: c3-c4, from_node: c3, to_node: c4, reactance_pu: 0.05, max_mw: 160}
      - {name: c4-c5, from_node: c4, to_node: c5, reactance_pu: 0.07, max_mw: 120}
      - {name: c5-c6, from_node: c5, to_node: c6, reactance_pu: 0.06, max_mw: 120}
      - {name: c6-c1, from_node: c6, to_node: c1, reactance_pu: 0.08, max_mw: 120}
      - {name: c2-c5, from_node: c2, to_node: c5, reactance_pu: 0.09, max_mw: 120}
      # From the coast: these two fill up in a strong wind.
      - {name: c3-v1, from_node: c3, to_node: v1, reactance_pu: 0.12, max_mw: 110}
      - {name: c5-v2, from_node: c5, to_node: v2, reactance_pu: 0.15, max_mw: 90}
      # Inland
      - {name: v1-v2, from_node: v1, to_node: v2, reactance_pu: 0.06, max_mw: 120}
      - {name: v2-v3, from_node: v2, to_node: v3, reactance_pu: 0.07, max_mw: 120}
      - {name: v3-v4, from_node: v3, to_node: v4, reactance_pu: 0.06, max_mw: 120}
      - {name: v4-v5, from_node: v4, to_node: v5, reactance_pu: 0.05, max_mw: 160}
      - {name: v5-v6, from_node: v5, to_node: v6, reactance_pu: 0.06, max_mw: 160}
      - {name: v6-v1, from_node: v6, to_node: v1, reactance_pu: 0.05, max_mw: 160}
      - {name: v6-t1, from_node: v6, to_node: t1, reactance_pu: 0.08, max_mw: 160}
      - {name: v5-t2, from_node: v5, to_node: t2, reactance_pu: 0.09, max_mw: 160}
      - {name: v4-s1, from_node: v4, to_node: s1, reactance_pu: 0.11, max_mw: 120}
      - {name: t1-t2, from_node: t1, to_node: t2, reactance_pu: 0.03, max_mw: 120}
      - {name: t2-t3, from_node: t2, to_node: t3, reactance_pu: 0.03, max_mw: 120}
      - {name: t3-t4, from_node: t3, to_node: t4, reactance_pu: 0.02, max_mw: 120}
      - {name: t4-t5, from_node: t4, to_node: t5, reactance_pu: 0.03, max_mw: 120}
      - {name: t5-t6, from_node: t5, to_node: t6, reactance_pu: 0.02, max_mw: 120}
      - {name: t6-t1, from_node: t6, to_node: t1, reactance_pu: 0.03, max_mw: 120}
      - {name: t3-s2, from_node: t3, to_node: s2, reactance_pu: 0.10, max_mw: 120}
      - {name: t4-s3, from_node: t4, to_node: s3, reactance_pu: 0.12, max_mw: 120}
      - {name: s1-s2, from_node: s1, to_node: s2, reactance_pu: 0.05, max_mw: 160}
      - {name: s2-s3, from_node: s2, to_node: s3, reactance_pu: 0.06, max_mw: 160}
      - {name: s3-s4, from_node: s3, to_node: s4, reactance_pu: 0.07, max_mw: 120}
      - {name: s4-s5, from_node: s4, to_node: s5, reactance_pu: 0.08, max_mw: 120}
      - {name: s5-s6, from_node: s5, to_node: s6, reactance_pu: 0.06, max_mw: 120}
      - {name: s6-s1, from_node: s6, to_node: s1, reactance_pu: 0.07, max_mw: 120}

  gas:
    unserved_cost_per_mwh: 1200
    min_pressure_mpa: 2.5
    max_pressure_mpa: 4.0
    nodes: [{name: terminal, max_pressure_mpa: 3.6}, g1, g2, g3, g4, # coast
            g5, g6, g7, g8, g9, g10, g11, g12, g13, g14, g15, g16, g17, g18, # inland
            {name: border, max_pressure_mpa: 3.2}]
    compressors:
      - {name: valley-station, from_node: g4, to_node: g5, max_mw: 800, max_ratio: 1.4, fuel_share: 0.004}
      - {name: border-station, from_node: border, to_node: g18, max_mw: 300, max_ratio: 1.4, fuel_share: 0.004}
    pipes:
      - {name: terminal-g1, from_node: terminal, to_node: g1, resistance_mpa2_per_mw2: 2.0e-6, max_mw: 800}
      - {name: g1-g2, from_node: g1, to_node: g2, resistance_mpa2_per_mw2: 8.0e-6, max_mw: 500}
      - {name: g1-g3, from_node: g1, to_node: g3, resistance_mpa2_per_mw2: 1.0e-5, max_mw: 500}
      - {name: g2-g4, from_node: g2, to_node: g4, resistance_mpa2_per_mw2: 9.0e-6, max_mw: 500}
      - {name: g3-g4, from_node: g3, to_node: g4, resistance_mpa2_per_mw2: 1.1e-5, max_mw: 500}
      - {name: g5-g6, from_node: g5, to_node: g6, resistance_mpa2_per_mw2: 3.0e-6, max_mw: 800}
      - {name: g6-g7, from_node: g6, to_node: g7, resistance_mpa2_per_mw2: 1.6e-5, max_mw: 500}
      - {name: g7-g8, from_node: g7, to_node: g8, resistance_mpa2_per_mw2: 1.8e-5, max_mw: 500}
      - {name: g6-g9, from_node: g6, to_node: g9, resistance_mpa2_per_mw2: 2.4e-5, max_mw: 500}
      - {name: g9-g10, from_node: g9, to_node: g10, resistance_mpa2_per_mw2: 2.8e-5, max_mw: 500}
      - {name: g7-g9, from_node: g7, to_node: g9, resistance_mpa2_per_mw2: 6.0e-5, max_mw: 200}
      - {name: g8-g11, from_node: g8, to_node: g11, resistance_mpa2_per_mw2: 4.0e-5, max_mw: 300}
      - {name: g11-g12, from_node: g11, to_node: g12, resistance_mpa2_per_mw2: 5.0e-5, max_mw: 200}
      - {name: g12-g13, from_node: g12, to_node: g13, resistance_mpa2_per_mw2: 6.0e-5, max_mw: 200}
      - {name: g8-g13, from_node: g8, to_node: g13, resistance_mpa2_per_mw2: 4.5e-5, max_mw: 300}
      - {name: g10-g14, from_node: g10, to_node: g14, resistance_mpa2_per_mw2: 3.0e-5, max_mw: 400}
      - {name: g13-g14, from_node: g13, to_node: g14, resistance_mpa2_per_mw2: 7.0e-5, max_mw: 200}
      - {name: g14-g15, from_node: g14, to_node: g15, resistance_mpa2_per_mw2: 2.0e-5, max_mw: 400}
      - {name: g15-g16, from_node: g15, to_node: g16, resistance_mpa2_per_mw2: 8.0e-5, max_mw: 200}
      - {name: g16-g17, from_node: g16, to_node: g17, resistance_mpa2_per_mw2: 9.0e-5, max_mw: 200}
      - {name: g17-g18, from_node: g17, to_node: g18, resistance_mpa2_per_mw2: 6.0e-5, max_mw: 200}
      - {name: g18-g15, from_node: g18, to_node: g15, resistance_mpa2_per_mw2: 2.5e-5, max_mw: 400}

  heat:
    unserved_cost_per_mwh: 1200
    flow: fixed
    supply_min_c: 70
    supply_max_c: 105
    return_min_c: 35
    return_max_c: 70
    nodes: [works, quay, # the two sources
            h1, h2, h3, h4, h5, h6, h7, h8, h9, h10, # mains
            d1, d2, d3, d4, d5, d6, d7, d8, d9, d10, d11, d12, d13, d14, d15, d16, d17, d18] # substations
    pipes:
      - {name: works-quay, from_node: works, to_node: quay, length_m: 1800, loss_w_per_m_k: 0.9, max_flow_kg_s: 700}
      - {name: quay-h1, from_node: quay, to_node: h1, length_m: 900, loss_w_per_m_k: 0.9, max_flow_kg_s: 700}
      - {name: h1-h2, from_node: h1, to_node: h2, length_m: 1400, loss_w_per_m_k: 0.7, max_flow_kg_s: 350}
      - {name: h2-h3, from_node: h2, to_node: h3, length_m: 1100, loss_w_per_m_k: 0.6, max_flow_kg_s: 250}
      - {name: h3-h4, from_node: h3, to_node: h4, length_m: 1300, loss_w_per_m_k: 0.5, max_flow_kg_s: 120}
      - {name: h1-h5, from_node: h1, to_node: h5, length_m: 1600, loss_w_per_m_k: 0.7, max_flow_kg_s: 350}
      - {name: h5-h6, from_node: h5, to_node: h6, length_m: 1200, loss_w_per_m_k: 0.6, max_flow_kg_s: 250}
      - {name: h6-h7, from_node: h6, to_node: h7, length_m: 1500, loss_w_per_m_k: 0.5, max_flow_kg_s: 120}
      - {name: h1-h8, from_node: h1, to_node: h8, length_m: 2100, loss_w_per_m_k: 0.7, max_flow_kg_s: 350}
      - {name: h8-h9, from_node: h8, to_node: h9, length_m: 1000, loss_w_per_m_k: 0.6, max_flow_kg_s: 250}
      - {name: h9-h10, from_node: h9, to_node: h10, length_m: 1700, loss_w_per_m_k: 0.5, max_flow_kg_s: 120}
      - {name: h2-d1, from_node: h2, to_node: d1, length_m: 400, loss_w_per_m_k: 0.4, max_flow_kg_s: 60}
      - {name: h2-d2, from_node: h2, to_node: d2, length_m: 650, loss_w_per_m_k: 0.4, max_flow_kg_s: 60}
      - {name: h3-d3, from_node: h3, to_node: d3, length_m: 300, loss_w_per_m_k: 0.4, max_flow_kg_s: 60}
      - {name: h3-d4, from_node: h3, to_node: d4, length_m: 800, loss_w_per_m_k: 0.4, max_flow_kg_s: 60}
      - {name: h4-d5, from_node: h4, to_node: d5, length_m: 550, loss_w_per_m_k: 0.4, max_flow_kg_s: 60}
      - {name: h4-d6, from_node: h4, to_node: d6, length_m: 900, loss_w_per_m_k: 0.4, max_flow_kg_s: 60}
      - {name: h5-d7, from_node: h5, to_node: d7, length_m: 350, loss_w_per_m_k: 0.4, max_flow_kg_s: 60}
      - {name: h5-d8, from_node: h5, to_node: d8, length_m: 700, loss_w_per_m_k: 0.4, max_flow_kg_s: 60}
      - {name: h6-d9, from_node: h6, to_node: d9, length_m: 450, loss_w_per_m_k: 0.4, max_flow_kg_s: 60}
      - {name: h6-d10, from_node: h6, to_node: d10, length_m: 600, loss_w_per_m_k: 0.4, max_flow_kg_s: 60}
      - {name: h7-d11, from_node: h7, to_node: d11, length_m: 500, loss_w_per_m_k: 0.4, max_flow_kg_s: 60}
      - {name: h7-d12, from_node: h7, to_node: d12, length_m: 1100, loss_w_per_m_k: 0.4, max_flow_kg_s: 60}
      - {name: h8-d13, from_node: h8, to_node: d13, length_m: 250, loss_w_per_m_k: 0.4, max_flow_kg_s: 60}
      - {name: h8-d14, from_node: h8, to_node: d14, length_m: 750, loss_w_per_m_k: 0.4, max_flow_kg_s: 60}
      - {name: h9-d15, from_node: h9, to_node: d15, length_m: 400, loss_w_per_m_k: 0.4, max_flow_kg_s: 60}
      - {name: h9-d16, from_node: h9, to_node: d16, length_m: 850, loss_w_per_m_k: 0.4, max_flow_kg_s: 60}
      - {name: h10-d17, from_node: h10, to_node: d17, length_m: 600, loss_w_per_m_k: 0.4, max_flow_kg_s: 60}
      - {name: h10-d18, from_node: h10, to_node: d18, length_m: 950, loss_w_per_m_k: 0.4, max_flow_kg_s: 60}

  demands: # `scale` is the peak, in MW
    - name: power-t1
      carrier: electricity
      node: t1
      demand_mw:
        scale: 34
        daily: &homes [0.58, 0.54, 0.52, 0.52, 0.54, 0.60, 0.73, 0.85, 0.89, 0.88, 0.88, 0.90,
                       0.90, 0.87, 0.85, 0.85, 0.89, 0.97, 1.00, 0.97, 0.90, 0.82, 0.73, 0.64]
    - {name: power-t2, carrier: electricity, node: t2, demand_mw: {daily: *homes, scale: 28}}
    - {name: power-t3, carrier: electricity, node: t3, demand_mw: {daily: *homes, scale: 36}}
    - {name: power-t5, carrier: electricity, node: t5, demand_mw: {daily: *homes, scale: 30}}
    - {name: power-t6, carrier: electricity, node: t6, demand_mw: {daily: *homes, scale: 22}}
    - {name: power-c2, carrier: electricity, node: c2, demand_mw: {daily: *homes, scale: 14}}
    - {name: power-c6, carrier: electricity, node: c6, demand_mw: {daily: *homes, scale: 10}}
    - {name: power-v2, carrier: electricity, node: v2, demand_mw: {daily: *homes, scale: 16}}
    - {name: power-v3, carrier: electricity, node: v3, demand_mw: {daily: *homes, scale: 12}}
    - {name: power-v5, carrier: electricity, node: v5, demand_mw: {daily: *homes, scale: 20}}
    - {name: power-s4, carrier: electricity, node: s4, demand_mw: {daily: *homes, scale: 18}}
    - {name: power-s6, carrier: electricity, node: s6, demand_mw: {daily: *homes, scale: 14}}
    - name: power-s1
      carrier: electricity
      node: s1
      demand_mw:
        scale: 42
        daily: &industry [0.75, 0.75, 0.75, 0.75, 0.75, 0.80, 0.92, 1.00, 1.00, 1.00, 1.00, 1.00,
                          0.96, 1.00, 1.00, 1.00, 0.96, 0.90, 0.85, 0.85, 0.85, 0.82, 0.78, 0.75]
    - {name: power-s3, carrier: electricity, node: s3, demand_mw: {daily: *industry, scale: 38}}
    - {name: power-s5, carrier: electricity, node: s5, demand_mw: {daily: *industry, scale: 26}}
    - {name: power-c4, carrier: electricity, node: c4, demand_mw: {daily: *industry, scale: 20}}

    - name: heat-d1
      carrier: heat
      node: d1
      demand_mw:
        scale: 5.5
        daily: &warmth [0.66, 0.65, 0.65, 0.67, 0.72, 0.84, 0.96, 1.00, 0.97, 0.91, 0.86, 0.82,
                        0.79, 0.78, 0.78, 0.81, 0.87, 0.93, 0.95, 0.93, 0.88, 0.81, 0.74, 0.69]
    - {name: heat-d2, carrier: heat, node: d2, demand_mw: {daily: *warmth, scale: 4}}
    - {name: heat-d3, carrier: heat, node: d3, demand_mw: {daily: *warmth, scale: 6}}
    - {name: heat-d4, carrier: heat, node: d4, demand_mw: {daily: *warmth, scale: 3.5}}
    - {name: heat-d5, carrier: heat, node: d5, demand_mw: {daily: *warmth, scale: 4.5}}
    - {name: heat-d6, carrier: heat, node: d6, demand_mw: {daily: *warmth, scale: 3}}
    - {name: heat-d7, carrier: heat, node: d7, demand_mw: {daily: *warmth, scale: 6.5}}
    - {name: heat-d8, carrier: heat, node: d8, demand_mw: {daily: *warmth, scale: 4}}
    - {name: heat-d9, carrier: heat, node: d9, demand_mw: {daily: *warmth, scale: 5}}
    - {name: heat-d10, carrier: heat, node: d10, demand_mw: {daily: *warmth, scale: 3.5}}
    - {name: heat-d11, carrier: heat, node: d11, demand_mw: {daily: *warmth, scale: 4}}
    - {name: heat-d12, carrier: heat, node: d12, demand_mw: {daily: *warmth, scale: 2.5}}
    - {name: heat-d13, carrier: heat, node: d13, demand_mw: {daily: *warmth, scale: 7}}
    - {name: heat-d14, carrier: heat, node: d14, demand_mw: {daily: *warmth, scale: 4.5}}
    - {name: heat-d15, carrier: heat, node: d15, demand_mw: {daily: *warmth, scale: 5}}
    - {name: heat-d16, carrier: heat, node: d16, demand_mw: {daily: *warmth, scale: 3}}
    - {name: heat-d17, carrier: heat, node: d17, demand_mw: {daily: *warmth, scale: 3.5}}
    - {name: heat-d18, carrier: heat, node: d18, demand_mw: {daily: *warmth, scale: 3}}

    - {name: gas-g2, carrier: gas, node: g2, demand_mw: {daily: *warmth, scale: 18}}
    - {name: gas-g3, carrier: gas, node: g3, demand_mw: {daily: *industry, scale: 25}}
    - {name: gas-g7, carrier: gas, node: g7, demand_mw: {daily: *warmth, scale: 16}}
    - {name: gas-g9, carrier: gas, node: g9, demand_mw: {daily: *warmth, scale: 12}}
    - {name: gas-g11, carrier: gas, node: g11, demand_mw: {daily: *warmth, scale: 24}}
    - {name: gas-g12, carrier: gas, node: g12, demand_mw: {daily: *warmth, scale: 20}}
    - {name: gas-g16, carrier: gas, node: g16, demand_mw: {daily: *industry, scale: 35}}
    - {name: gas-g17, carrier: gas, node: g17, demand_mw: {daily: *industry, scale: 22}}

  wind_farms:
    - {name: offshore, node: c1, capacity_mw: 200, spill_cost_per_mwh: 20}
    - {name: dunes, node: c4, capacity_mw: 90, spill_cost_per_mwh: 20}
    - {name: marsh, node: c6, capacity_mw: 70, spill_cost_per_mwh: 20}
    - {name: ridge, node: v3, capacity_mw: 60, spill_cost_per_mwh: 20}
    - {name: upland, node: s5, capacity_mw: 40, spill_cost_per_mwh: 20}

  chp:
    - name: chp
      electricity_node: t4
      heat_node: works
      gas_node: g8
      max_mw: 60
      electric_efficiency: 0.42
      heat_efficiency: 0.44
      cost_per_mwh: 3
      ramp_up_mw_per_h: 30
      ramp_down_mw_per_h: 30
      regulation: {up_cost_per_mwh: 6, down_cost_per_mwh: 0, up_reserve_cost_per_mw_h: 7, down_reserve_cost_per_mw_h: 3}

  generators:
    - name: combined-cycle
      electricity_node: s2
      gas_node: g15
      max_mw: 150
      min_mw: 50
      efficiency: 0.56
      cost_per_mwh: 3
      ramp_up_mw_per_h: 80
      ramp_down_mw_per_h: 80
      commitment: {start_cost: 4000, min_up_hours: 5, min_down_hours: 4, opening_on: true}
      regulation: {up_cost_per_mwh: 6, down_cost_per_mwh: 0, up_reserve_cost_per_mw_h: 6, down_reserve_cost_per_mw_h: 3}
    - name: gas-turbine
      electricity_node: v4
      gas_node: g10
      max_mw: 70
      min_mw: 15
      efficiency: 0.38
      cost_per_mwh: 4
      commitment: {start_cost: 600, min_up_hours: 2, min_down_hours: 1}
      regulation: {up_cost_per_mwh: 7, down_cost_per_mwh: 1, up_reserve_cost_per_mw_h: 5, down_reserve_cost_per_mw_h: 3}
    - name: biomass
      electricity_node: v6
      max_mw: 45
      min_mw: 18
      cost_per_mwh: 52
      ramp_up_mw_per_h: 20
      ramp_down_mw_per_h: 20
      commitment: {start_cost: 1500, min_up_hours: 6, min_down_hours: 6}
      regulation: {up_cost_per_mwh: 56, down_cost_per_mwh: -48, up_reserve_cost_per_mw_h: 8, down_reserve_cost_per_mw_h: 4}
    - name: engines
      electricity_node: t6
      gas_node: g12
      max_mw: 60
      efficiency: 0.36
      cost_per_mwh: 9
      regulation: {up_cost_per_mwh: 12, down_cost_per_mwh: -6, up_reserve_cost_per_mw_h: 9, down_reserve_cost_per_mw_h: 4}

  grid_connections:
    - {name: tie, node: s4, import_mw: 40, export_mw: 40, price_per_mwh: 55,
       import_fee_per_mwh: 35, export_fee_per_mwh: 35, imbalance_cost_per_mwh: 40}

  gas_boilers:
    - {name: boiler, heat_node: works, gas_node: g8, max_mw: 85, efficiency: 0.92, cost_per_mwh: 1}

  electric_boilers:
    - {name: electrode-boiler, heat_node: quay, electricity_node: t5, max_mw: 40, efficiency: 0.99, cost_per_mwh: 1}

  power_to_gas:
    - {name: p2g, electricity_node: c2, gas_node: g2, max_mw: 15, efficiency: 0.6, cost_per_mwh: 2}

  gas_sources: # when the power stations run hard, the pressure in the south calls for the more expensive one
    - {name: terminal-gas, node: terminal, max_mw: 800, price_per_mwh: 25, imbalance_cost_per_mwh: 5}
    - {name: border-gas, node: border, max_mw: 300, price_per_mwh: 31, imbalance_cost_per_mwh: 5}

  stores:
    - {name: heat-store, carrier: heat, node: works, max_mwh: 240, opening_mwh: 120, stock_value_per_mwh: 35,
       charge_mw: 25, discharge_mw: 25, charge_cost_per_mwh: 0.5, discharge_cost_per_mwh: 0.5}
    - {name: gas-store, carrier: gas, node: g6, max_mwh: 400, opening_mwh: 200, stock_value_per_mwh: 35,
       charge_mw: 40, discharge_mw: 40, charge_cost_per_mwh: 0.5, discharge_cost_per_mwh: 0.5}
