"""The town with emission factors and two named fuels, and what that adds by hand.

The plant burns 2 MWh of oil for each of output, at 0.25 t a MWh, so 0.5 t. A day's mean output is 240 MWh under `bare`,
248 under `held` and 249.6 under `perfect`, which also makes what is missing on the calm days. The well gives 132 MWh
at 0.2 t, and a straw boiler the 12 MWh of heat that went unserved, from 15 MWh at 32. A tonne costs 2.
"""

from tests.simulator.figures.town import SYSTEM

STRAW = "<b>straw"
(PLANT,), (WELL,) = SYSTEM["generators"], SYSTEM["gas_sources"]
EMITTING = SYSTEM | {
    "co2_price_per_t": 2,
    "generators": [PLANT | {"efficiency": 0.5, "fuel": {"name": "oil", "price_per_mwh": 1, "co2_t_per_mwh": 0.25}}],
    "gas_sources": [WELL | {"co2_t_per_mwh": 0.2}],
    "boilers": [{"name": "bales", "max_mw": 1, "efficiency": 0.8, "fuel": {"name": STRAW, "price_per_mwh": 32}}],
}
OIL_MWH = {"bare": 480, "held": 496, "perfect": 499.2}
CO2_T = {"bare": 146.4, "held": 150.4, "perfect": 151.2}
