"""Contacts and intervals: which columns hold the times, and what the times are."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest

import gtnav
from gtnav.experiments.history.steps import history_of
from gtnav.experiments.history.windows import Windowing
from gtnav.io.readers.options import ReadOptions
from gtnav.io.readers.tables import edge_list
from tests.io.test_archives import workbook
from tests.support import CASES, edge_set, named_edges

START = datetime(2024, 1, 30, 13, 5)
DAYS = [["ab", "bc", "cd"], ["ab", "bc", "ad"], ["ab", "ad", "cd", "bd"]]
CONTACTS = [(*link, START + timedelta(day)) for day, links in enumerate(DAYS) for link in links]
GRAPHS = [edge_set(*links) for links in DAYS]
UNION = set().union(*GRAPHS)
IDS = dict(zip("abcd", "1234", strict=True))


def cut(source, window="1d", keep=None, **options):
    return history_of(source, None, 0, Windowing.of(window, keep), 1, ReadOptions(**options))


def graphs(history):
    """The links of each window, by the names of their ends."""
    offsets, values = history.first
    links = {(v, u) for v in range(len(offsets) - 1) for u in values[offsets[v] : offsets[v + 1]]}
    states = [{(v, u) for v, u in links if v < u}]
    for step in history.steps:
        assert states[-1].issuperset(step.removed) and states[-1].isdisjoint(step.added)
        states.append(states[-1].difference(step.removed).union(step.added))
    names = list(map(str, history.names))
    return [edge_set(*((names[u], names[v]) for u, v in state)) for state in states]


def text(row, header="", contacts=CONTACTS):
    """In `row`, t is a datetime, s its Unix time, and n the day's number."""
    lines = [header] if header else []
    for u, v, t in contacts:
        seconds, day = int((t - datetime(1970, 1, 1)).total_seconds()), (t - START).days
        lines.append(row.format(u=u, v=v, i=IDS[u], j=IDS[v], t=t, s=seconds, n=day))
    return "\n".join(lines) + "\n"


@pytest.fixture(params=["by rows", "by scan"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(edge_list, "SCAN_ABOVE_BYTES", 0 if request.param == "by scan" else 2**20)


@pytest.mark.parametrize(
    "spelling",
    [
        "{s}",
        "{s}.0",
        "{s}000",
        "{s}000000000",
        "{t:%Y-%m-%d %H:%M}",
        "{t:%Y-%m-%dT%H:%M:%S.000Z}",
        "{t:%Y-%m-%d %H:%M:%S UTC}",
        "{t:%Y-%m-%d} 15:05:00+02",
        "{t:%Y/%m/%d %H:%M}",
        "{t:%Y%m%d%H%M%S}",
        "{t:%Y%m%dT%H%M%SZ}",
        "{t:%d.%m.%Y %H:%M}",
        "{t:%d.%m.%y, %H:%M}",
        "{t:%d-%m-%Y %H:%M}",
        "{t.month}/{t.day}/{t:%y} 1:05 PM",
        "{t:%d-%b-%Y %H:%M}",
        "{t:%d%b%Y:%H:%M:%S}",
        "{t.day} {t:%B %Y %H:%M}",
        "{t:%A, %B} {t.day}th, 2024 at 1:05pm",
        "{t:%a, %d %b %Y} 08:05:00 -0500",
        "{t:%a %b %d %H:%M:%S +0000 %Y}",
        "{t:%d/%b/%Y:%H:%M:%S +0000}",
    ],
)
def test_spellings_of_a_time(spelling, write):
    history = cut(write(text('{u},{v},"' + spelling + '"', "source,target,when")))
    assert graphs(history) == GRAPHS
    assert history.titles == ["2024-01-31 13:05:00", "2024-02-01 13:05:00"]


LAYOUTS = [
    ("", "{u} {v} {s}"),
    ("", "{s} {u} {v}"),
    ("", "{s}\t{u}\t{v}\tMED\tNUR"),
    ("", "{u} {v} 0.5 {s}"),
    ("", "{u},{v},{t}"),
    ("", "{u} {v} {t}"),
    ("", "{t} {u} {v}"),
    ("", "{u} {v} {t:%b %d %Y}"),
    ("", "{u} {v} {t:%m/%d/%Y %I:%M %p}"),
    ("", "{t:%Y-%m-%d};{u};{v};7"),
    ("", "{u} {v} {s} {s}"),
    ("", "{u} {v} {t} {t}"),
    ("% sym positive", "{u} {v} 3 {s}"),
    ("# src dst unixts", "{u} {v} {s}"),
    ("t i j", "{s} {u} {v}"),
    ("time,caller,callee", "{s},{u},{v}"),
    ("caller,callee,date", "{u},{v},{t:%Y%m%d}"),
    ("Datum;Von;Nach", "{t:%d.%m.%Y};{u};{v}"),
    ("day,person,friend,weight", "{n},{u},{v},2"),
    ("Date,Time,From,To", "{t:%d/%m/%Y},{t:%H:%M},{u},{v}"),
    ("source,target,weight,created_at", "{u},{v},1,{t}"),
    ("source,target,travel_time,timestamp", "{u},{v},5,{s}"),
    ("from,to,start,end", "{u},{v},{t},{t}"),
    ("source,target,valid_from,valid_to", "{u},{v},{t},{t}"),
    ("node1,node2,start_day,end_day", "{u},{v},{n},{n}"),
    ("person,friend,begin,end", "{u},{v},{t},{t}"),
    ("source,target,start_time,end_unix", "{u},{v},{s},{s}"),
    ("ride,started_at,ended_at,start_station,end_station", "x,{t},{t},{u},{v}"),
    ("ride,start_time,end_time,start_station,end_station", "x,{t},{t},{u},{v}"),
    ("u,v,start date,start time,end date,end time", "{u},{v}" + ",{t:%Y-%m-%d},{t:%H:%M}" * 2),
]


@pytest.mark.parametrize(("header", "row"), LAYOUTS)
@pytest.mark.parametrize("contacts", [CONTACTS, CONTACTS[1::2] + CONTACTS[::2]], ids=["", "mixed"])
def test_layouts(header, row, contacts, write, either_way, caplog):
    path = write(text(row, header, contacts))
    assert graphs(cut(path)) == GRAPHS
    assert named_edges(gtnav.load(path)) == UNION and "were dropped" in caplog.text


@pytest.mark.parametrize(
    ("header", "row", "options"),
    [
        ("", "{i} {j} {n}", {}),
        ("", "{i} {j} 1 {n}", {}),
        ("", "10{n} {i} {j}", {"time": 1}),
        ("person,friend,begin,end", "{i},{j},{s},{s}", {"window": "1d"}),
        ("onset,terminus,tail,head", "{n},{n},{i},{j}", {}),
        ("", "{n} {i} {j}", {"time": 1}),
        ("", "{i} {j} 7{i} {n}", {"time": 4}),
        ("", "{i} {j} {n} {n}", {"time": "3,4"}),
        ("", "{i} {j} 0.{n}", {"window": 0.1}),
        ("% sym positive", "{i} {j} {j} {n}", {}),
        ("source,target,year", "{i},{j},202{n}", {}),
        ("source,target,start,end", "{i},{j},{n},{n}", {}),
        ("source,target,wave", "{i},{j},{n}", {"time": "wave"}),
        ("source,target,sent,read", "{i},{j},{n},9", {"time": "sent"}),
        ("start,end,time", "{i},{j},{n}", {}),
        ("source,target,time", "{i},{j},0{n}:30", {"window": "1h"}),
        ("source,target,time_ms", "{i},{j},{n}000", {"window": "1s"}),
    ],
)
def test_small_numbers(header, row, options, write, either_way):
    expected = [edge_set(*((IDS[u], IDS[v]) for u, v in links)) for links in DAYS]
    assert graphs(cut(write(text(row, header)), **{"window": 1, **options})) == expected


def test_times_are_never_vertices(write, either_way):
    graph = gtnav.load(CASES / "time" / "time-then-ends.txt")
    assert sorted(graph.vp.name) == ["1101", "1102", "1107", "1130"]
    with pytest.raises(gtnav.InputError, match=r"--columns 2,3"):
        gtnav.load(write(text("10{n} {i} {j}")))


@pytest.mark.parametrize("seed", range(20))
def test_whole_weights_do_not_make_an_end_a_time(seed, write, either_way):
    rng = np.random.default_rng(seed)
    edges = gtnav.generate(f"ba:{10 + 5 * seed}", seed=seed + 1).get_edges()
    edges = sorted(np.sort(edges).tolist())
    rows = "".join(f"{u} {v} {rng.integers(1, 10 + 5 * seed)}\n" for u, v in edges)
    assert named_edges(gtnav.load(write(rows))) == named_edges(gtnav.load(edges))


FRAME = pd.DataFrame(CONTACTS, columns=["caller", "callee", "at"])


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.set_index("at"),
        FRAME.set_index(["caller", "callee"]),
        FRAME.assign(at=FRAME["at"].dt.tz_localize("Asia/Tokyo")),
        FRAME.assign(at=FRAME["at"].dt.date),
        FRAME.assign(at=FRAME["at"].astype(str)),
        FRAME.assign(at=FRAME["at"].dt.to_period("D")),
        FRAME.assign(at=FRAME["at"] - START),
        FRAME.assign(at=FRAME["at"].dt.normalize(), clock=FRAME["at"].dt.time),
        FRAME.rename(columns={"at": "start"}).assign(end=FRAME["at"]),
        FRAME.set_axis(range(3), axis=1),
        CONTACTS,
    ],
)
def test_frames_and_tuples(frame):
    assert graphs(cut(frame)) == GRAPHS


def test_a_frame_is_one_graph_to_other_functions(caplog):
    assert named_edges(gtnav.load(FRAME)) == UNION
    assert "the times in column at were dropped" in caplog.text


def test_workbooks(write):
    rows = [("From", "To", "Date", "Time"), *((u, v, t.date(), t.time()) for u, v, t in CONTACTS)]
    history = cut(write(workbook(calls=rows), "calls.xlsx"))
    assert graphs(history) == GRAPHS and history.dates[0] == START + timedelta(1)


def test_dates_with_two_readings():
    path = CASES / "time" / "ambiguous-dates.csv"
    with pytest.raises(gtnav.InputError, match="--dates day-first or --dates month-first"):
        cut(path)
    assert cut(path, dates="day-first").titles == ["2024-02-02", "2024-03-01"]
    assert cut(path, dates="month-first").titles == ["2024-01-03", "2024-02-02"]
    assert named_edges(gtnav.load(path)) == UNION


def gexf(nodes, edges, graph=""):
    nodes = "".join(f'<node id="{name}" {nodes.get(name, "/>")}' for name in "abcd")
    edges = "".join(f'<edge source="{u}" target="{v}" {rest}' for (u, v), rest in edges.items())
    parts = f"<nodes>{nodes}</nodes><edges>{edges}</edges>"
    return f'<gexf><graph mode="dynamic" {graph}>{parts}</graph></gexf>'


@pytest.mark.parametrize(
    ("of_node", "of_edge", "windows"),
    [
        ("/>", 'start="2" end="3"/>', [2, 3]),
        ("/>", 'start="2" endopen="3"/>', [2]),
        ("/>", 'start="3"/>', [3, 4]),
        ("/>", 'timestamp="2"/>', [2]),
        ("/>", 'timestamps="&lt;[1.0, 3.0]&gt;"/>', [1, 3]),
        ("/>", 'intervals="&lt;[1, 2); [3, 4]&gt;"/>', [1, 3, 4]),
        ("/>", '><spells><spell timestamp="1"/><spell timestamp="4"/></spells></edge>', [1, 4]),
        ('end="2"/>', "/>", [1, 2]),
        ("/>", 'startopen="2" end="3"/>', [3]),
        ("/>", 'startopen="2" endopen="3"/>', [2]),
        ("/>", 'startopen="2.5" end="3"/>', [2, 3]),
        ("/>", 'intervals="&lt;(1, 2]; (3, 4]&gt;"/>', [2, 4]),
        ('startopen="3"/>', "/>", [4]),
        ("/>", 'start="1" end="4"><spells><spell start="2" end="2"/></spells></edge>', [2]),
        ('start="1"><spells><spell end="1"/><spell start="4"/></spells></node>', "/>", [1, 4]),
        ('end="1"/><node id="d" start="3" end="3"/>', "/>", [1, 3]),
        ('end="1"/><node id="d" end="4"><slices><slice start="4"/></slices></node>', "/>", [1, 4]),
        ('start="2" end="3"/>', 'start="3" end="4"/>', [3]),
        ('><spells><spell end="1"/><spell start="3"/></spells></node>', 'end="3"/>', [1, 3]),
    ],
)
def test_a_link_in_gexf_needs_both_its_ends(of_node, of_edge, windows, write):
    path = write(gexf({"d": of_node}, {"ab": 'start="1" end="4"/>', "cd": of_edge}))
    states = graphs(cut(path, 1))
    assert [n for n, links in enumerate(states, 1) if frozenset("cd") in links] == windows


@pytest.mark.parametrize(
    ("graph", "titles", "links"),
    [
        ("", [3], [2, 2]),
        ('start="0" end="5"', [1, 2, 3, 4, 5], [1, 1, 2, 2, 1, 1]),
        ('start="3" endopen="5"', [4], [2, 1]),
        ('startopen="0"', [2, 3], [1, 2, 2]),
        ('timeformat="double" startopen="0"', [1, 2, 3], [1, 1, 2, 2]),
    ],
)
def test_a_gexf_graph_has_its_own_start_and_end(graph, titles, links, write):
    history = cut(write(gexf({}, {"ab": "/>", "cd": 'start="2" end="3"/>'}, graph)), 1)
    assert (history.titles, list(map(len, graphs(history)))) == (titles, links)


def test_a_link_outside_the_time_of_a_gexf_graph_is_noted(write, caplog):
    cut(write(gexf({}, {"ab": "/>", "cd": 'start="7"/>'}, 'start="1" end="2"')), 1)
    assert "left out 1 link with no time" in caplog.text


def test_the_times_of_a_gexf_graph_are_those_of_its_own_zone(write):
    edges = {"ab": 'timestamp="2024-01-01T10:00:00"/>', "cd": 'timestamp="2024-01-01T20:00:00"/>'}
    assert hours(cut(write(gexf({}, edges, 'timezone="-08:00"')), "1h")) == ["01 20"]
    edges["cd"] = 'timestamp="2024-01-01T20:00:00Z"/>'
    with pytest.raises(gtnav.InputError, match="give all one, or none"):
        cut(write(gexf({}, edges, 'timezone="-08:00"')), "1h")


@pytest.mark.parametrize("clock", ["", "T00:00:00"])
def test_days_in_a_gexf_timezone_stay_days(clock, write):
    edges = {"ab": f'start="2024-03-30{clock}"/>', "cd": f'start="2024-04-01{clock}"/>'}
    history = cut(write(gexf({}, edges, 'timezone="Europe/Oslo"')))
    assert history.titles == ["2024-03-31", "2024-04-01"] and history.events == [0, 1]


def test_a_node_is_declared_again_only_in_dynamic_gexf(write):
    path = CASES / "refused/spell-dup.gexf"
    assert named_edges(gtnav.load(path)) == edge_set("ab", "bc")
    assert list(map(len, graphs(cut(path, 10)))) == [2, 1, 2]
    with pytest.raises(gtnav.InputError, match="two nodes have the id 'a'"):
        gtnav.load(write('<gexf><graph><node id="a"/><node id="a"/></graph></gexf>'))


def test_what_gexf_loses_as_one_graph_is_noted(write, caplog):
    values = (
        '<attvalue for="weight" value="5" end="1"/><attvalue for="weight" value="2" start="2"/>'
    )
    path = write(gexf({}, {"ab": f'start="1"><attvalues>{values}</attvalues></edge>'}))
    assert list(gtnav.load(path, weight="weight").ep.length) == [2]
    assert "'weight' changes with time on 1 edge" in caplog.text and "were dropped" in caplog.text


@pytest.mark.parametrize("header", ["s,t,weight", "author,year,count", "start,end,lanes"])
def test_ends_whose_headings_sound_like_times(header, write):
    path = write(f"{header}\n1,2,5\n2,3,4\n")
    frame, weight = pd.read_csv(path), header.rpartition(",")[2]
    for graph in (gtnav.load(path), gtnav.load(frame, weight=weight)):
        assert named_edges(graph) == edge_set("12", "23")


def test_tuples_that_may_start_with_a_time():
    rows = [(20, 1, 2), (20, 2, 3), (40, 1, 3)]
    with pytest.raises(gtnav.InputError, match="time=1 or time=3"):
        cut(rows, 20)
    assert graphs(cut(rows, 20, time=1)) == [edge_set("12", "23"), edge_set("13")]


def hours(history):
    return [str(title)[8:13] for title in history.titles]


def test_times_finer_than_a_microsecond_stay_apart(write):
    path = write("a b +1 1700000000.1\nb c +1 1700000000.1234561\nc d +1 1700000000.1234564\n")
    assert len(history_of(path, None, 0).steps) == 2


def test_the_numbers_of_the_rows_are_no_times(write):
    rng, days = np.random.default_rng(1), pd.date_range("2024-03-01", periods=120, freq="h")
    pairs = np.array([rng.choice(9, 2, replace=False) for _ in days])
    frame = pd.DataFrame({"u": pairs[:, 0], "v": pairs[:, 1], "t": days})
    assert graphs(cut(write(frame.to_csv(header=False)))) == graphs(cut(frame))


@pytest.mark.parametrize("lines", [10, 30, 50])
def test_the_top_of_a_real_list_of_contacts(lines, shared, write, caplog):
    rows = pd.read_csv(shared / "series/hospital_lyon_contacts.dat.gz", sep="\t", header=None)
    path = write(rows[:lines].to_csv(sep="\t", header=False, index=False))
    with pytest.raises(gtnav.InputError, match="--time 1 or --time 3"):
        cut(path, 20)
    assert len(graphs(cut(path, 20, time=1))) == rows[0][:lines].nunique()
    gtnav.load(path)
    assert "may hold times" in caplog.text


def test_options_do_not_silence_the_doubt_about_times(write, caplog):
    path = CASES / "time" / "time-then-ends.txt"
    tabbed = write("\n".join("\t".join(line.split()) for line in path.read_text().splitlines()))
    assert gtnav.load(tabbed, format="tsv").num_vertices() == 4
    for options in ({"weight": 3}, {"format": "edgelist"}):
        caplog.clear()
        gtnav.load(path, **options)
        assert "column 1 may hold times" in caplog.text


def test_names_that_look_like_times_of_day(write, caplog):
    assert gtnav.load(write("00:01 00:02 1 2\n00:02 00:03 2 1\n00:03 00:01 1 2\n")).num_edges() == 3
    assert named_edges(gtnav.load(write("08:00 09:00 a b\n08:30 08:40 b c\n"))) == edge_set(
        "ab", "bc"
    )
    assert "were dropped" in caplog.text


TIMETABLE = pd.read_csv(CASES / "refused/gtfs-after-midnight.csv", dtype=str)
TIMES = ["departure_time", "arrival_time"]
AS_DURATIONS = TIMETABLE.assign(**{each: pd.to_timedelta(TIMETABLE[each]) for each in TIMES})


@pytest.mark.parametrize(
    "source",
    [
        TIMETABLE,
        AS_DURATIONS,
        AS_DURATIONS.assign(date=pd.Timestamp("2024-03-01")),
        TIMETABLE.to_csv(index=False),
        AS_DURATIONS.to_csv(index=False),
        TIMETABLE.assign(date="20240301").to_csv(index=False),
        TIMETABLE.assign(date="2024-03-01").to_csv(index=False),
        TIMETABLE.to_csv(index=False).replace(",2", ",12"),
        workbook(trips=[list(TIMETABLE), *AS_DURATIONS.astype(object).to_numpy().tolist()]),
    ],
    ids=range(9),
)
def test_hours_go_on_past_midnight(source, write):
    source = write(source) if isinstance(source, str | bytes) else source
    expected = [edge_set("AB", "BC"), edge_set("BC", "CD"), edge_set("DA", "AC")]
    assert graphs(cut(source, "1h", time=TIMES)) == expected


LASTING = [("a", "b", 0, 350), ("b", "c", 0, 10), ("c", "d", 100, 110)]
LASTED = [edge_set("ab", "bc"), edge_set("ab", "cd"), edge_set("ab", "cd"), edge_set("ab")]


def lasting(header, row):
    """In `row`, n is a start and d a duration in seconds; t and span are the same for Python."""
    lines = [header] if header else []
    for u, v, n, d in LASTING:
        t, span = datetime(2024, 3, 1) + timedelta(0, n), timedelta(0, d)
        values = {"n": n, "unix": 1700000000 + n, "d": d, "minutes": d / 60, "t": t, "span": span}
        lines.append(f"{u},{v},{row.format(**values)}")
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize(
    ("header", "row", "time"),
    [
        ("source,target,timestamp,duration", "{n},{d}", None),
        ("person,friend,time,duration", "{n},{d}.25", None),
        ("u,v,Duration (s),start", "{d},{n}", None),
        ("u,v,onset,dur", "{unix},{d}", None),
        ("u,v,time,duration", "{unix}000,{d}000", None),
        ("u,v,time,duration_ms", "{unix},{d}500", None),
        ("u,v,time_ms,call_duration_sec", "{n}000,{d}", None),
        ("u,v,started_at,duration_min", "{t},{minutes}", None),
        ("u,v,start,tripduration", "{t},{d}", None),
        ("u,v,date,duration", "{t},{span}", None),
        ("u,v,date,start,duration", "{t:%Y-%m-%d},{t:%H:%M:%S},{span}", None),
        ("u,v,date,start,duration", "{t:%Y-%m-%d},{t:%H:%M:%S},{span}", "start,duration"),
        ("u,v,timestamp,duration", "{n},{d}", "timestamp,duration"),
        ("u,v,at,travel_time", "{t},{d}", "at,travel_time"),
        ("u,v,at,minutes", "{t},{minutes}", "3,4"),
        ("u,v,Beginn,Dauer", "{t},{span}", "Beginn,+Dauer"),
        ("", "{n},{d}", "3,+4"),
    ],
)
def test_durations(header, row, time, write, either_way):
    assert graphs(cut(write(lasting(header, row)), "100s", time=time)) == LASTED


def test_durations_in_a_frame():
    frame = pd.DataFrame(LASTING, columns=["u", "v", "start", "duration"])
    assert graphs(cut(frame, 100)) == graphs(cut(LASTING, 100, time=(3, "+4"))) == LASTED
    frame["start"] = pd.to_datetime(frame.start, unit="s")
    frame["duration"] = pd.to_timedelta(frame.duration, unit="s")
    assert graphs(cut(frame, "100s")) == LASTED


def test_durations_that_are_not_read_are_noted(write, caplog):
    assert len(graphs(cut(write(lasting("u,v,t,duration", "{n},{d}")), 100, time="t"))) == 2
    assert "durations are not read (--time t,duration would follow them)" in caplog.text
