"""Where prices come from. A new provider is one module and one line here."""

from .awattar import Awattar
from .energy_charts import EnergyCharts
from .integrations import Amber, EasyEnergy, EnergyZero, NordPool, Tibber
from .octopus import Octopus
from .provider import Provider

PROVIDERS: dict[str, type[Provider]] = {
    "nordpool": NordPool,
    "tibber": Tibber,
    "energyzero": EnergyZero,
    "easyenergy": EasyEnergy,
    "amberelectric": Amber,
    "energy_charts": EnergyCharts,
    "awattar": Awattar,
    "octopus": Octopus,
}
