"""Many packets, to a table.

1. A `Request` checks the user's arguments, and makes a `Testbed` of each network: its schemes and
   its traffic. Whether an index that came with the graph is used is decided in indexes/reuse.py.
2. The driver's `measure` indexes a testbed, breaks it and sends packets, as a `Plan` says. Each
   `Trial` of packets is summed up in a `Tally`, and a scheme's repeats in a `Measurement`.
3. An `Experiment` gives the plan, and turns the measurements into rows.
"""
