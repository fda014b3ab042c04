"""Figures, drawn with matplotlib in seaborn's style.

A figure of a result table is a list of panels (`panels`), which `grid` lays out with one key and
one caption. A module such as `failures` only says which columns go in which panel. `tables` checks
what users hand in, `style` gives each scheme its colour, and `scales` fits the axes.

The panels of `route` and `load` show the network itself, with `scene`, `layout` and `drawing`.
"""
