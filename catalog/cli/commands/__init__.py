"""A module a subcommand, each with a function ``command``.

All are imported at every start, so each leaves its heavy imports until it runs.
"""
