"""Pool pumps, freezers, storage heaters: loads that need a run time within a daily window."""

from ..parts.kind import Kind
from .form import ElasticFlow
from .load import build_elastic

KIND = Kind(build_elastic, ElasticFlow)
