"""The wind of the German control areas, from SMARD, the Bundesnetzagentur's market data platform."""

from scenarios.smard.cache import cache_folder
from scenarios.smard.client import DownloadError
from scenarios.smard.days import choose_days
from scenarios.smard.download import AREAS, OnChunk, fetch_wind

__all__ = ["AREAS", "DownloadError", "OnChunk", "cache_folder", "choose_days", "fetch_wind"]
