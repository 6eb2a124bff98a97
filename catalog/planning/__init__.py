"""Choosing a design's size: G-tables, predictions of ``rho_map``, and advice."""

from catalog.planning.advice import advise
from catalog.planning.gtables import g_table
from catalog.planning.prediction import expected_rho_map
from catalog.planning.simulation import simulate_g_table
from catalog.planning.sizing import fewest_runs

__all__ = ["advise", "expected_rho_map", "fewest_runs", "g_table", "simulate_g_table"]
