# A Morrow study: a small town with a wind farm, a CHP unit and a heat store. The numbers are examples.
#   Check it:  morrow validate THIS_FILE
#   Run it:    morrow run THIS_FILE --wind RECORD.csv
# Units are in the key names, and money is in any one currency. docs/config.md lists every key.
name: study

timezone: Europe/Berlin # where days begin and end
step_minutes: 60 # or 30, or 15
gate_closure_hour: 10 # when the next day is scheduled
# start: 2019-04-01
# end: 2019-04-30 # a comparison takes 28 days or more

# A table of time_utc,forecast_mw,actual_mw, relative to this file. Without one, the wind is synthetic.
# wind:
#   paths: [wind.csv]

policies: # the first is the baseline; docs/policies.md describes them
  deterministic: # plans on the forecast
    reserve: {up_share: 0.2} # holds back a share of it; or up_mw, or up_quantile. Tune this for a fair baseline
  stochastic: {scenarios: 10} # plans on scenarios drawn from the past, with their tails kept
  perfect: {} # knows the wind in advance; for reference only
  # mean-value: {} # plans on the mean of the scenarios
  # mine: {file: my_policy.py, function: plan}

system:
  # A carrier that lists no nodes is one node, without limits or losses. For a network, list its nodes and
  # branches, and give each asset its node:
  # electricity:
  #   nodes: [plant, town]
  #   lines:
  #     - {name: feeder, from_node: plant, to_node: town, max_mw: 15}
  heat:
    dumped_cost_per_mwh: 5 # a cooler gets rid of surplus heat

  demands: # each is a number, 24, 48 or 96 values from midnight, or {file: demand.csv, column: town_mw}
    - name: town-power
      carrier: electricity
      demand_mw: [6, 6, 6, 6, 6, 7, 8, 9, 10, 10, 10, 10, 10, 10, 10, 10, 10, 11, 11, 10, 9, 8, 7, 6]
    - name: town-heat
      carrier: heat
      demand_mw: 6

  wind_farms: # the record is scaled to this capacity
    - {name: wind, capacity_mw: 8}

  chp:
    - name: chp
      max_mw: 12 # limits and costs refer to its electricity
      electric_efficiency: 0.38
      heat_efficiency: 0.47
      cost_per_mwh: 4 # besides fuel
      ramp_up_mw_per_h: 6
      ramp_down_mw_per_h: 6
      regulation: # real time may leave the day-ahead schedule only on these terms
        up_cost_per_mwh: 25
        down_cost_per_mwh: 5
        up_max_mw: 3
        down_max_mw: 3
        # up_reserve_cost_per_mw_h: 8 # with a price, it moves only as far as reserve was bought the day before

  gas_sources:
    - {name: gas-grid, max_mw: 40, price_per_mwh: 30}

  stores:
    - name: heat-store
      carrier: heat
      max_mwh: 30
      opening_mwh: 15
      stock_value_per_mwh: 30 # about the cost of refilling it; keeps plans from draining it every night
      charge_mw: 5
      discharge_mw: 5
