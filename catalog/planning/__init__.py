"""Choosing a design's size: G-tables, predictions of ``rho_map``, and advice."""

from catalog.planning.gtables import g_table
from catalog.planning.simulation import simulate_g_table

__all__ = ["g_table", "simulate_g_table"]
