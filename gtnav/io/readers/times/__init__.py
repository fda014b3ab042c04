"""The times of links.

`tables/edge_table.py` finds them in a table or a data frame, and `spells` in GEXF. `stamps` reads
their values, with `dates` for those that are written as dates.
"""
