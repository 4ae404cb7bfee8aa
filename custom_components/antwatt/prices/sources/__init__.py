"""Where prices come from. A new provider is one module and one line here."""

from .amber import Amber
from .awattar import Awattar
from .dutch import EasyEnergy, EnergyZero, Zonneplan
from .energy_charts import EnergyCharts
from .green_planet import GreenPlanet
from .nordpool import NordPool
from .octopus import Octopus
from .omie import Omie
from .provider import Provider
from .tibber import Tibber

PROVIDERS: dict[str, type[Provider]] = {
    "nordpool": NordPool,
    "tibber": Tibber,
    "energyzero": EnergyZero,
    "easyenergy": EasyEnergy,
    "zonneplan": Zonneplan,
    "green_planet_energy": GreenPlanet,
    "omie": Omie,
    "amberelectric": Amber,
    "energy_charts": EnergyCharts,
    "awattar": Awattar,
    "octopus": Octopus,
}
