"""Tables: text, sheets or data frames, as rows of fields.

Each step is written once, for graphs, positions, pairs and failures alike:

1. `opening` makes a `Table` of a file or an object. `rows` cuts text into fields.
2. `opening.find_header` sets the title and the header apart.
3. `Table.find` finds the columns for a role: by option, else by heading, else by place.

`edge_list` then reads a graph from the rows, and `checks` refuses what only looks like one.
"""
