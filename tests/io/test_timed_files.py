"""A table of files with times or events, each with its right answer or its refusal.

A `|` ends a line. An answer lists the links of each window, or else of the one graph.
"""

import pytest

import gtnav
from gtnav.io.readers.tables import edge_list
from tests.io.test_times import cut, graphs
from tests.support import edge_set, named_edges


class Refused(str):
    """A pattern that the error must have."""


TIMES, LOG = "source,target,time|", "time,source,target,state|0,a,b,up|0,b,c,up|"
DAY, HOUR = {"window": "1d"}, {"window": "1h"}
# With any piece of their times dropped, these two would be in one window, or a day apart.
TWELVE_HOURS = {"window": "12h", "columns": (1, 2)}
SECONDS = {"window": "100s"}
OPEN = "a,b,2024-03-01,|b,c,2024-03-02,|c,d,2024-03-03,"
SHIFTS = "a,b,2024-03-01,08:00,09:00|b,c,2024-03-02,08:00,10:00"
BY_SHIFT = ["ab", "ab", "bc", "bc", "bc"]
LASTING = "a,b,1700000000,150|b,c,1700000100,10"
DATED_LASTING = "u,v,at,Dauer|a,b,2024-03-01 00:00,150|b,c,2024-03-01 00:02,10"
UNEVEN = "1 2 +1 5|2 3 +1 5|1 2 -1 6|3 4 -1 7"
NUMBERED = "p,q,start,end|7,8,1,2|8,9,2,3"

FILES = [
    # What a time is.
    (TIMES + "a,b,13/01/2024|a,b,01/14/2024", DAY, Refused("line 3: .* if read day-first")),
    (TIMES + "a,b,24-03-01|a,b,24-03-02", DAY, Refused("--dates day-first or --dates year-first")),
    (TIMES + "a,b,2024-02-01|a,b,2024-02-30", DAY, Refused("line 3: '2024-02-30' is no date")),
    (TIMES + "a,b,2024-02-01|a,b,2024-02-02|a,b,soon", DAY, Refused("line 4: 'soon' is no date")),
    (TIMES + "a,b,2024-02-01 10:00Z|a,b,2024-02-02 10:00", DAY, Refused("line 3: .* offset")),
    (TIMES + "a,b,2024-03-01T04:00+02:00|b,c,2024-03-02", DAY, Refused("line 3: .* offset")),
    (
        TIMES + "a,b,1.2.2024|a,b,2.2.2024|a,b,13.2.2024 10:75",
        DAY,
        Refused("line 4: .* is no date"),
    ),
    (TIMES + "a,b,10:00|a,b,11:00|a,b,11:75", DAY, Refused("line 4: '11:75' is no time of day")),
    (TIMES + "a,b,1|a,b,2|a,b,2024-02-01", DAY, Refused("line 4: .* is no time")),
    (TIMES + "a,b,1|a,b,|a,b,2", DAY, Refused("line 3: a link has no time")),
    (TIMES + "a,b,1|a,b,1e30", DAY, Refused("too large")),
    (TIMES + "a,b,x|a,b,y", DAY, Refused("no column beside the ends holds times")),
    ("a b 2024-03-01 08:00 CET|b c 2024-03-01 08:00 EST", DAY, Refused("names its time zone")),
    ("a b 20/01/65|b c 20/01/75", DAY, Refused("leaves its century in doubt")),
    ("u,v,Time [h]|a,b,0|b,c,1|c,d,2", {"window": "60min"}, ["ab", "bc", "cd"]),
    # A time in several columns.
    (
        "u,v,date,time,half|a,b,2024-03-01,08:00,AM|b,c,2024-03-01,08:00,PM",
        TWELVE_HOURS,
        ["ab", "bc"],
    ),
    ("a,b,2024-03-01,08:00,AM|b,c,2024-03-01,08:00,PM", TWELVE_HOURS, ["ab", "bc"]),
    ("a,b,2024-03-01 09:00,+01:00|b,c,2024-03-01 15:00,-05:00", TWELVE_HOURS, ["ab", "bc"]),
    ("u,v,date,time|a,b,20240301,08:00|b,c,20240301,20:00", TWELVE_HOURS, ["ab", "bc"]),
    (
        "u,v,date,time|a,b,20240301,08:00|b,c,20240301,20:00",
        TWELVE_HOURS | {"time": "date,time"},
        ["ab", "bc"],
    ),
    (
        "u,v,date,time|a,b,2024-03-01,08:00|b,c,2024-03-02,08:00",
        TWELVE_HOURS | {"time": "time"},
        ["ab", "bc"],
    ),
    (
        "u v time|a b 2024-03-01 08:00|b c 2024-03-01 20:00",
        TWELVE_HOURS | {"time": "time"},
        ["ab", "bc"],
    ),
    ("a b 2024-03-01T08|b c 2024-03-01T20", TWELVE_HOURS, ["ab", "bc"]),
    (
        "a b 2024-03-01 08:00 -12|b c 2024-03-01 08:00 +5|c d 2024-03-01 09:00 -1",
        HOUR,
        ["ab bc", "cd"],
    ),
    ("1 2 Mar 01 2024|2 3 Mar 02 2024", DAY, ["12", "23"]),
    ("1 2 31 Jan 2024|2 3 01 Feb 2024", DAY, ["12", "23"]),
    ("1 2 Mar 01 24|2 3 Mar 02 24", DAY, ["12", "23"]),
    ("source,target,date,comment|a,b,2024-03-01,|b,c,2024-03-02,late", DAY, ["ab", "bc"]),
    (
        "source,target,day,time|a,b,1-Mar,10:10|b,c,2-Mar,11:50",
        HOUR,
        Refused("not evident from day"),
    ),
    ("source,target,day,time|a,b,Mon,10:10|b,c,Tue,11:50", HOUR, Refused("not evident from day")),
    (
        "u,v,day,time|a,b,1 Mär 2024,10:10|b,c,2 Mär 2024,11:50",
        HOUR,
        Refused("not evident from day"),
    ),
    # Which column is the time.
    ("a b 2 0|b c 3 1", DAY, Refused("--time can be 3, 4, or a start and an end")),
    (
        "1700000000 1700000001 1 2|1700000002 1700000003 2 3",
        DAY,
        Refused("--time can be 1, 2, 3, 4"),
    ),
    ("from,to,sent,read|a,b,2024-03-01,2024-03-02", DAY, Refused("--time can be sent, read")),
    ("from,to,date,hour|a,b,2024-03-01,8", DAY, Refused("--time can be date, hour")),
    ("from,to,at_risk|a,b,2|b,c,3", DAY, Refused("--time can be at_risk")),
    ("from,to,sent_at|a,b,1700000000|b,c,1700090000", DAY, ["ab", "bc"]),
    ("from,to,km|a,b,2|b,c,3", DAY, Refused("--time can be km")),
    ("from,to,sent|a,b,1700000000|b,c,1700090000", DAY, Refused("--time can be sent")),
    ("from,to,sent|a,b,1700000000|b,c,1700090000", DAY | {"time": "sent"}, ["ab", "bc"]),
    ("from,to,sent|a,b,2024-03-01", DAY | {"time": 7}, Refused("no column '7'")),
    ("from,to,sent|a,b,2024-03-01", DAY | {"time": "read"}, Refused("no column 'read'")),
    ("100 1 2|100 2 3|101 1 3", {"window": 1}, Refused("--time 1 or --time 3")),
    ("100 1 2|100 2 3|101 1 3", {"window": 1, "time": 1}, ["12 23", "13"]),
    ("graph { a -- b }", DAY, Refused("no times")),
    # Intervals and durations.
    (NUMBERED, {}, Refused("name them with --columns")),
    (NUMBERED, {"window": 2}, ["78 89", "89"]),
    ("u,v,start,end|a,b,1,2|b,c,5,4", DAY, Refused("line 3: an interval ends before it starts")),
    (
        "u,v,start,end|" + "a,b,1,|" * 60 + "b,c,,2|c,d,3,inf",
        {"window": 1},
        ["ab bc", "ab bc", "ab cd"],
    ),
    ("source,target,start,end|" + OPEN, DAY, ["ab", "ab bc", "ab bc cd"]),
    ("source,target,start,end|" + OPEN + "2024-03-03", DAY, ["ab", "ab bc", "ab bc cd"]),
    ("source,target,start,end|" + OPEN + "9999-12-31", DAY, ["ab", "ab bc", "ab bc cd"]),
    (OPEN + "2024-03-03", DAY | {"time": "3,4"}, ["ab", "ab bc", "ab bc cd"]),
    ("u,v,start,end|a,b,20/01/2024,31/12/9999|b,c,21/01/2024,21/01/2024", DAY, ["ab", "ab bc"]),
    ("u,v,start,end|a,b,20240131,99991231|b,c,20240201,20240201", DAY, ["ab", "ab bc"]),
    ("u,v,start,end|a,b,20 Jan 2024,31 Dec 9999|b,c,21 Jan 2024,21 Jan 2024", DAY, ["ab", "ab bc"]),
    ("source,target,date,start,end|" + SHIFTS, HOUR, BY_SHIFT),
    ("source,target,date,start_time,end_time|" + SHIFTS, HOUR, BY_SHIFT),
    ("source,target,date,came,went|" + SHIFTS, HOUR | {"time": "came,went"}, BY_SHIFT),
    (SHIFTS, HOUR, BY_SHIFT),
    (LASTING, SECONDS | {"time": "3,4"}, Refused(r"before it starts.*START,\+DURATION")),
    (LASTING, SECONDS | {"time": "3,+4"}, ["ab", "ab bc"]),
    (DATED_LASTING, SECONDS | {"time": "at,Dauer"}, Refused(r"no date.*START,\+DURATION")),
    (DATED_LASTING, SECONDS | {"time": "at,+Dauer"}, ["ab", "ab bc"]),
    ("u,v,t,dur|a,b,0,-5|b,c,100,5", SECONDS, Refused("line 2: '-5' is no duration.*START alone")),
    ("u,v,t,dur|a,b,0,-5|b,c,100,5", SECONDS | {"time": "t"}, ["ab", "bc"]),
    ("u,v,t,dur|a,b,0,5:30|b,c,100,5:30", SECONDS, Refused("is no duration")),
    ("u,v,t,dur|a,b,0,1e30|b,c,100,5", SECONDS, Refused("is no duration")),
    ("u,v,t,duration_h|a,b,0,1|b,c,100,1", SECONDS, Refused("head the times with theirs")),
    # Events, of which one graph is the final state.
    ("date,source,target,change|2024-01-02,a,b,-1|2024-01-01,a,b,1|2024-01-01,c,b,1", {}, "bc"),
    ("source,target,up|a,b,1|b,c,0", {}, "ab"),
    (LOG + "1,a,b,flapping", {}, Refused("line 4: 'flapping'.*--format edgelist")),
    (LOG + "1,a,b,flapping", {"format": "edgelist"}, "ab bc"),
    ("time,source,target,state|0,a,b,ok|1,a,b,down", {}, Refused("line 2: 'ok'")),
    ("time,source,target,state|0,a,b,fine|1,a,b,shut down", {}, Refused("line 2: 'fine'")),
    ("time,source,target,old,new|0,a,b,down,up|1,b,c,up,down", {}, Refused("old and new each say")),
    ("time,source,target,direction|0,a,b,up|1,b,c,down", {}, Refused("--format events or")),
    ("u,v,change,Zeit|a,b,1,0|b,c,1,0|a,b,-1,1", {}, Refused("head it time")),
    ("time,source,target,status|0,a,b,1|1,b,c,0", {}, Refused("--format events or")),
    (UNEVEN, {}, Refused("line 4.*--format events or --format edgelist")),
    (UNEVEN, {"format": "events"}, "23"),
    (UNEVEN, {"format": "edgelist"}, "12 23 34"),
    ("1 2 +1 5|1 2 -1 6", {}, Refused("no link is left")),
    ("1 2 +1 5|1 3 2 6", {"format": "events"}, Refused("line 2: '2' is no change")),
    ("1 2", {"format": "events"}, Refused("third column")),
    ("1 2 +1 5|1 2 -1 6|1 3 +1 6", {"weight": 4}, Refused("no column is evidently the time")),
    # Such words are not always events.
    ("start a 3|start b 4|a end 1", {}, [("start", "a"), ("start", "b"), ("a", "end")]),
    ("up down 0.3|down off 0.7|up off 0.1", {}, [("up", "down"), ("down", "off"), ("up", "off")]),
    ("tf,target,source,effect|x,a,b,up|x,b,c,down", {}, "ab bc"),
    ("time,source,target,status|0,a,b,sent|1,b,c,failed", {}, "ab bc"),
    ("source,target,start,end,status|a,b,0,1,open|b,c,1,2,closed", {}, "ab bc"),
]


@pytest.mark.parametrize("scan_above", [0, 2**20], ids=["by scan", "by rows"])
@pytest.mark.parametrize(("content", "options", "answer"), FILES)
def test_a_file(content, options, answer, scan_above, write, monkeypatch):
    monkeypatch.setattr(edge_list, "SCAN_ABOVE_BYTES", scan_above)
    path, read = (
        write(content.replace("|", "\n") + "\n"),
        cut if "window" in options else gtnav.load,
    )
    if isinstance(answer, Refused):
        with pytest.raises(gtnav.InputError, match=answer):
            read(path, **options)
    elif read is cut:
        assert graphs(cut(path, **options)) == [edge_set(*links.split()) for links in answer]
    else:
        links = answer.split() if isinstance(answer, str) else answer
        assert named_edges(gtnav.load(path, **options)) == edge_set(*links)
