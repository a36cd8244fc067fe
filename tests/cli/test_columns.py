"""What a table is taken for: its kind, its header and its columns, and the schedule in it."""

import gzip
import json
import os
import random
from decimal import Decimal

from harness import run
from reading import ReadingTest

EFFORT = float(os.environ.get("NEARPATH_TEST_EFFORT", "1"))


class ColumnsTest(ReadingTest):
    def warnings(self, content, *options, name="g.csv"):
        return self.finish("count", self.file(name, content), *options).stderr

    def assert_read(self, cases, warning=None):
        """Each content gives its paths, with that warning or with none."""
        for content, expected in cases.items():
            with self.subTest(content):
                self.assert_paths(expected, "g", content)
                if warning:
                    self.assertIn(warning, self.warnings(content, name="g"))
                else:
                    self.assertEqual(self.warnings(content, name="g"), "")


class Ends(ColumnsTest):
    def test_words_inside_headings(self):
        rows = "r9,x,y,40\nr9,y,z,2\n"
        self.assert_read(
            {
                f"{header}\n{rows}": {"x>y>z": 42}
                for header in (
                    "run_id,from_halt_id,to_halt_id,seconds",
                    "Line,Origin Airport,Destination Airport,Flight Time (min)",
                    "line,sourceIP,targetIP,latencyMs",
                    "LINE,FROMSTOP,TOSTOP,KM",
                    "line,stop1,stop2,cost",
                    "activity,i,j,duration",
                    "source,node1,node2,score",
                    "source,from,to,cost",
                )
            }
        )
        self.assert_read(
            {
                "trip_id,to_stop,from_stop,seconds\n7,2,1,40\n8,3,2,2\n": {"1>2>3": 42},
                "to_stop,stop,cost\ny,x,40\nz,y,2\n": {"x>y>z": 42},
                "start,end,from_stop,to_stop,cost\n8:00,8:40,x,y,40\n8:45,8:47,y,z,2\n": {
                    "x>y>z": 42
                },
                "alku,loppu,start,end,cost\nx,y,8:00,8:40,40\ny,z,8:45,8:47,2\n": {"x>y>z": 42},
                "from,to,trip_id\nx,y,40\ny,z,2\n": {"x>y>z": 2},
            }
        )

    def test_ends_share_their_names(self):
        self.assert_read({"0,x,y,40\n1,y,z,2\n": {"x>y>z": 42}})
        self.assert_read({"vuoro,alku,loppu,hinta\nr,x,y,40\nr,y,z,2\n": {"x>y>z": 42}}, "--ends")
        self.assert_read({"run,to_halt,km\nr,x,4\nr,y,2\n": {"r>x": 4, "r>y": 2}}, "shares no")
        self.assert_read({"kuka,mikä,hinta\nu1,p,4\nu2,p,2\n": {"u1>p": 4, "u2>p": 2}})

    def test_unclear_ends_are_refused(self):
        for content, ends, expected in (
            (
                "vuoro,alku,loppu,cost\n1,1,3,4\n2,3,2,5\n3,1,2,6\n",
                "alku,loppu",
                {"1>3>2": 9, "1>2": 6},
            ),
            (
                "from_zone,to_zone,from_stop,to_stop\nn,n,x,y\nn,s,y,z\n",
                "from_stop,to_stop",
                {"x>y>z": 2},
            ),
            ("x binds y\ny binds z\n", "1,3", {"x>y>z": 2}),
            ("rivi,alku,loppu,cost\n0,x,y,4\n1,p,q,2\n", "alku,loppu", {"x>y": 4, "p>q": 2}),
        ):
            with self.subTest(content):
                self.assert_refused(["--ends", ends], "g", content)
                self.assert_paths(expected, "g", content, "--ends", ends)

        self.assert_refused(["--ends '2,3'"], "g", "101,x,y\n205,y,z\n")

    def test_names_with_blanks_are_refused(self):
        for content in (
            "gate a gate b 1\ngate b gate c 2\n",
            "Gate 1 Gate 2\nGate 2 Gate 3\n",
            "Old Town North Quay 1\nNorth Quay West End 2\n",
            "Depot Old Town 1\nOld Town Quay 2\n",
            "Old Town -> Quay 1\n",
        ):
            with self.subTest(content):
                self.assert_refused(["blanks"], "g", content)

    def test_arrows(self):
        forms = ("x -> y 4\ny -> z 2\n", "x->y 4\ny->z 2\n", "x → y: 4\ny → z: 2\n")
        forms += ("x -> y, 4\ny -> z, 2\n", "y <- x 4\ny --> z 2\n", "x,=>,y,4\ny,=>,z,2\n")
        self.assert_read({form: {"x>y>z": 6} for form in forms})
        self.assert_read({"start -> end\n": {"start>end": 1}, "x->y\ny->z\n": {"x>y>z": 2}})
        self.assert_refused(["--undirected"], "g", "x -- y 4\n")
        self.assert_refused(["arrow"], "g", "x -> y -> z\n")
        self.assert_refused(["g:3:", "arrow"], "g", "x -> y 1\ny -> z 1\nz or w 1\n")

    def test_whole_numbers_saved_as_decimals(self):
        self.assert_read(
            {
                "from,to,cost\n7,8.0,1\n8,9.0,2\n7,9.0,4\n": {"7>8>9": 3, "7>9": 4},
                "7.0 8.0 1\n8.0 9.0 2\n": {"7.0>8.0>9.0": 3},
                "from;to\n7;8,0\n8;9,0\n": {"7>8>9": 2},
                "1.1 1.10 1\n": {"1.1>1.10": 1},
                "source (escaped),target\n2,2.0\n": {"2>2.0": 1},
            }
        )
        self.assert_read({"v 2 1\n2 2.0 1\n": {"v>2>2.0": 2}}, "two vertices")
        late = "".join(f"{i},{i + 1}{'.0' * (i > 3000)},1\n" for i in range(5, 4000))
        self.assertEqual(self.facts("g", late)["count"], "1")

    def test_infinite_cells_close_their_edges(self):
        for word in ("inf", "Inf", "+Infinity", "∞", "1.#INF"):
            rows = f"1,2,{word}\n2,4,{word}\n2,3,{word}\n1,3,2\n3,4,2\n"
            self.assert_read(
                {header + rows: {"1>3>4": 4} for header in ("", "from,to,cost\n", "p,q,r\n")}
            )


class Headers(ColumnsTest):
    def test_the_header_of_a_data_frame_without_names(self):
        self.assert_read(
            {
                "0,1,2\nx,y,4\ny,z,2\n": {"x>y>z": 6},
                "0,1\nx,y\ny,z\n": {"x>y>z": 2},
                ",0,1,2\n0,5,6,4\n1,6,7,2\n": {"5>6>7": 6},
                "Unnamed: 0,p,q,r\n0,5,6,4\n1,6,7,2\n": {"5>6>7": 6},
                "0 1 2\n1 2 3\n": {"0>1>2": 5},
            }
        )
        self.assert_read({"0,1,2\n1,2,3\n": {"0>1>2": 5}}, "--header")
        for content in ("0,1,2\n5,6,4\n", "0,1,2\n0,1,4.0\n", "gene1,gene2\nTP53,MDM2\n"):
            self.assert_refused(["--header"], "g", content)

    def test_vertices_that_are_named_like_columns(self):
        self.assert_read(
            {
                "from,to,3\nto,be,1\n": {"from>to>be": 4},
                "from_a to_a 3\nto_a b 1\n": {"from_a>to_a>b": 4},
                "task,after,3\nafter,lunch,1\n": {"task>after>lunch": 4},
                "alku,loppu,hinta\nx,start,1\nstart,end,3\n": {"x>start>end": 4},
                "a b\ntask after\n": {"a>b": 1, "task>after": 1},
                "stop1,stop2\nstop3,stop4\n": {"stop1>stop2": 1, "stop3>stop4": 1},
            }
        )
        self.assert_read(
            {
                "from,to\nto,be\n": {"from>to>be": 2},
                "job,blocks\nblocks,all\n": {"job>blocks>all": 2},
                "alku,loppu\nx,y\n": {"alku>loppu": 1, "x>y": 1},
            },
            "--header",
        )

    def test_the_rows_of_a_table_show_no_other_format(self):
        self.assert_read({"from,to\nPRECEDENCE RELATIONS:,b\n": {"PRECEDENCE RELATIONS:>b": 1}})


class Weights(ColumnsTest):
    def test_a_word_inside_a_heading_picks_the_weight(self):
        self.assert_read({"from,to,lanes,distance_km\nx,y,2,7\n": {"x>y": 7}})
        self.assert_refused(["--weight"], "g", "from,to,toll,distance_km\nx,y,2,7\n")

    def test_a_doubtful_choice_is_warned_of(self):
        for content, part in {
            "from,to,cost,walk_time\nx,y,1,2\n": "'walk_time' looks like a weight",
            "from,to,walk time\nx,y,5 min\n": "'walk time' is not used",
            "from,to,kesto\nx,y,5 min\n": "'5 min' is not a plain number",
            "from,to,year\nx,y,2020\n": "'year' is taken",
            "task,cost,predecessors\nx,5,\n": "'cost' is taken",
            "task,Planned Duration,Actual Duration,predecessors\nx,5,6,\n": "not 'Actual Duration'",
        }.items():
            with self.subTest(content):
                self.assertIn(part, self.warnings(content))
                self.assertEqual(self.warnings(content, "--weight", "hops"), "")


class Tasks(ColumnsTest):
    def test_headings_and_content_show_a_task_table(self):
        rows = "1,dig,3,\n2,pour,2,1\n3,dry,4,2\n"
        self.assert_read(
            {
                f"{header}\n{rows}": {"1>2>3": 9}
                for header in (
                    "Task ID,Task Name,Duration,Predecessor IDs",
                    "taskNumber,label,durationDays,dependsOnIds",
                    "#,Task,Duration,Predecessors",
                    "Our tasks, and their dependencies\nID,Task,Est. Days,Depends on",
                    "Rivi,Nimi,Duration,Predecessors",
                )
            }
        )
        self.assert_read(
            {
                "Job,Predecessor,Successor,Duration\nx,-,y,3\ny,x,-,4\n": {"x>y": 7},
                "Job,Predecessor,Successor,Duration\n1,1,2,3\n2,2,3,4\n": {"1>2>3": 7},
                "Job,Predecessors,Successors,Duration\nx,,y,3\ny,,z,4\nz,y,,1\n": {"x>y>z": 8},
                "Job,Predecessors,Original Duration,Cost\nx,,1 day,70\ny,x,2 days,80\n": {"x>y": 3},
                "Job,Predecessors,Kesto,Cost\nx,,1 day,70\ny,x,2 days,80\n": {"x>y": 3},
                "id,duration,predecessors\n1.0,3,\n2.0,4,1\n": {"1.0>2.0": 7},
                "id,duration,predecessors\n1,3,\n2,4,1\nTotal,7,1\n": {"1>2": 7},
                "id,duration,predecessors\n1,3,\n2,4,1.0\n": {"1>2": 7},
                "id,duration,deps\nx,3,[]\ny,1,[]\nz,4,\"['x', 'y']\"\n": {"x>z": 7, "y>z": 5},
                "Task,Next Task,Duration\nx,y,3\ny,-,4\n": {"x>y": 7},
                "node,predecessor,cost\ny,x,3\nz,y,4\n": {"x>y>z": 7},
            }
        )

    def test_links_under_an_unknown_heading(self):
        plan = "Rivi,Nimi,Duration,Edeltäjät\n1,dig,3,\n2,pour,2,1\n"
        self.assert_refused(["--format tasks --ends 'Edeltäjät,Rivi'"], "g", plan)
        self.assert_paths({"1>2": 5}, "g", plan, "--format", "tasks", "--ends", "Edeltäjät,Rivi")
        for heading in ("Edeltäjät", "Prerequisite for"):
            self.assert_refused(["--format tasks"], "g", f"Task,{heading},Days\nx,-,3\ny,x,4\n")

    def test_summary_rows(self):
        rows = [
            ("1,Ground,9 days,", 1, "1"),
            ("2,Dig,4 days,", 2, "1.1"),
            ("3,Pour,5 days,2", 2, "1.2"),
            ("4,Shell,,1", 1, "2"),
            ("5,Walls,3 days,", 2, "2.1"),
            ("6,Roof,2 days,5", 2, "2.2"),
            ("7,Keys,1 day,4", 1, "3"),
        ]
        plan = lambda name, i: (  # noqa: E731
            f"ID,Name,Duration,Predecessors,{name}\n" + "".join(f"{r[0]},{r[i]}\n" for r in rows)
        )
        expected = {"2>3>5>6>7": 15}
        self.assert_read({plan("Outline Level", 1): expected, plan("WBS", 2): expected})
        self.assert_read({plan("Level", 1): expected}, "summaries")
        indented = "ID,Name,Duration,Predecessors\n" + "".join(
            row.replace(",", "," + "   " * (level - 1), 1) + "\n" for row, level, _ in rows
        )
        self.assert_read({indented: expected}, "summaries")
        flagged = "ID,Duration,Predecessors,Summary\n1,9,,Yes\n2,4,,No\n3,5,{},No\n"
        self.assert_read({flagged.format(2): {"2>3": 9}})
        self.assert_refused(["g:2:", "Outline Level"], "g", flagged.format(1))
        stages = "ID,Duration,Predecessors,{}\n1,9,,1\n2,4,1,2\n"
        self.assert_read({stages.format("Level"): {"1>2": 13}})
        self.assert_refused(["g:3:", "its own rows"], "g", stages.format("Outline Level"))

    def test_leads(self):
        plan = "id,duration,predecessors\n{}\n".format
        self.assert_read(
            {
                plan("1,9,\n2,1,1FS-4"): {"1": 9, "1>2": 6},
                plan("1,1,\n2,9,1FS-4"): {"2": 9, "1>2": 6},
                plan("1,9,\n2,1,1\n3,5,2FS-3"): {"1>2>3": 12},
                plan("1,4,\n2,6,1SS+1\n3,2,2FF"): {"1>2>3": 7},
            }
        )
        self.assert_refused(["cycle"], "g", plan("1,1,2FS-4\n2,9,1\n3,1,"))


class ForeignFormats(ColumnsTest):
    def test_they_are_named_with_a_conversion(self):
        for content, parts in (
            ('*Vertices 2\n1 "x"\n2 "y"\n*Arcs\n1 2 3\n', ["Pajek", "read_pajek"]),
            ('<?xml version="1.0"?>\n<gexf><graph/></gexf>\n', ["GEXF", "GraphML"]),
            ("# x\ny 2.5\n# y\nz 4\n", ["LGL", "write_ncol"]),
            ("# 0\n1 7\n# 1\n2 4\n", ["LGL", "--format edges"]),
            ("// adder\nmodule top (a, b);\nendmodule\n", ["Verilog", "write_bench"]),
            (b"PAR1\x15\x04\x15\0", ["Parquet", "to_csv"]),
            (b"utt1 \xd6\xfd\xb2\x7e\6\0\0\0vector", ["Kaldi", "lattice-copy"]),
            (gzip.compress(b"utt1 \0B\xd6\xfd\xb2\x7e"), ["Kaldi", "lattice-copy"]),
            (gzip.compress(b"\xd6\xfd\xb2\x7e\6\0\0\0vector"), ["FST", "fstprint"]),
        ):
            with self.subTest(content):
                self.assert_refused(parts, "g", content)

    def test_edge_lists_like_them_are_read(self):
        self.assert_read(
            {
                "# edges\n1 2\n# more\n2 3\n": {"1>2>3": 2},
                "PAR1 PAR2 3\n": {"PAR1>PAR2": 3},
                "module core 3\n": {"module>core": 3},
            }
        )


def all_paths(edges, weight_of=lambda vertex: 0, vertices=()):
    """The paths from sources to sinks, as ReadingTest.paths gives them."""
    heads = {head for _, head, _ in edges}
    starts = {*vertices, *(tail for tail, _, _ in edges)} - heads
    unfinished = [([start], weight_of(start)) for start in starts]
    found = []
    while unfinished:
        path, length = unfinished.pop()
        steps = [(head, weight) for tail, head, weight in edges if tail == path[-1]]
        unfinished += [([*path, head], length + w + weight_of(head)) for head, w in steps]
        found += [] if steps else [(">".join(path), Decimal(length))]
    return sorted(found)


class RandomTables(ColumnsTest):
    """A table gives its true paths or is refused. Clear headings are hardly ever refused."""

    CLEAR_ENDS = (
        ("source", "target"),
        ("From", "To"),
        ("from_stop_id", "to_stop_id"),
        ("Origin Airport", "Destination Airport"),
        ("srcNode", "dstNode"),
        ("START_JUNCTION", "END_JUNCTION"),
        ("Predecessor", "Successor"),
        ("upstream_id", "downstream_id"),
    )
    WEIGHTS = ("weight", "Cost (EUR)", "travel_time_s", "distanceKm", "seconds", "Length")

    def names(self, draw, count):
        places = ["Old Town", "Quay", "Mill", "North Gate", "Park", "Zoo", "Dock", "Hill", "Fort"]
        return draw.choice(
            [
                [str(i + 1) for i in range(count)],
                [str(number) for number in draw.sample(range(1, 400), count)],
                [f"n{i}" for i in range(count)],
                list("ABCDEFGHI"[:count]),
                draw.sample(places, count),
            ]
        )

    def save(self, draw, columns, header=True):
        delimiter = draw.choice(",;\t| ")
        quote = lambda cell: (  # noqa: E731
            f'"{cell}"' if delimiter in cell or (delimiter == " " and not cell) else cell
        )
        rows = list(zip(*([name, *map(str, cells)] for name, cells in columns), strict=True))
        return "".join(delimiter.join(map(quote, row)) + "\n" for row in rows[not header :])

    def is_read(self, content, expected):
        done = run("list", self.file("g", content), "--json")
        if done.returncode:
            self.assertEqual(done.returncode, 1, content)
            return False
        listed = map(json.loads, done.stdout.splitlines())
        paths = sorted((">".join(path["vertices"]), Decimal(path["length"])) for path in listed)
        self.assertEqual(paths, expected, content)
        return True

    def graph(self, draw):
        names = self.names(draw, draw.randint(3, 8))
        pairs = [(draw.randrange(head), head) for head in range(2, len(names))] + [(0, 1), (1, 2)]
        pairs += [sorted(draw.sample(range(len(names)), 2)) for _ in range(draw.randrange(5))]
        draw.shuffle(pairs)
        return [(names[tail], names[head], draw.randint(1, 12)) for tail, head in pairs]

    def extras(self, draw, count):
        some = lambda *choices: [draw.choice(choices) for _ in range(count)]  # noqa: E731
        columns = [
            ("trip_id", range(1, count + 1)),
            ("recordId", some(1, 2, 3)),
            ("year", some(2019, 2020)),
            ("Assigned To", some("Ann", "Bo")),
            ("note", some("", "late, again", "ok")),
            ("start_time", some("08:00", "09:30")),
            ("End Date", some("2024-01-05", "2024-02-11")),
            ("Priority", some(1, 2, 3)),
            ("", range(count)),
        ]
        return draw.sample(columns, draw.randrange(4))

    def assert_mostly_read(self, make, cases, share):
        cases = max(20, round(cases * EFFORT))
        refused = []
        for seed in range(cases):
            content, expected = make(random.Random(seed))
            with self.subTest(seed=seed):
                refused += [] if self.is_read(content, expected) else [content]
        self.assertLessEqual(len(refused), (1 - share) * cases, "\n".join(refused[:5]))

    def shuffled(self, draw, columns):
        """A column without a heading is an index, and comes first."""
        draw.shuffle(columns)
        return sorted(columns, key=lambda column: column[0] != "")

    def test_edge_lists_with_clear_headings(self):
        def make(draw):
            edges = self.graph(draw)
            headings = (*draw.choice(self.CLEAR_ENDS), draw.choice(self.WEIGHTS))
            columns = [*zip(headings, zip(*edges, strict=True), strict=True)]
            columns = self.shuffled(draw, columns + self.extras(draw, len(edges)))
            return self.save(draw, columns), all_paths(edges)

        self.assert_mostly_read(make, 150, 0.98)

    def test_edge_lists_with_unknown_headings_or_none(self):
        def make(draw):
            edges = self.graph(draw)
            headings = ("alku", "loppu", draw.choice(("hinta", *self.WEIGHTS)))
            columns = [*zip(headings, zip(*edges, strict=True), strict=True)]
            count = len(edges)
            extra = draw.choice(
                [
                    ("vuoro", [f"e{i}" for i in range(count)]),
                    ("rivi", range(count)),
                    ("linja", [draw.choice(["red", "blue"]) for _ in range(count)]),
                ]
            )
            if draw.random() < 0.8:
                columns.insert(draw.choice([0, 2, 3]), extra)
            return self.save(draw, columns, draw.random() < 0.6), all_paths(edges)

        self.assert_mostly_read(make, 150, 0.4)

    def test_task_tables(self):
        def make(draw):
            edges = sorted({(tail, head, 0) for tail, head, _ in self.graph(draw)})
            keys = sorted({name for edge in edges for name in edge[:2]})
            draw.shuffle(keys)
            durations = {key: draw.randint(1, 12) for key in keys}
            between, nothing = draw.choice([",", ", ", ";"]), draw.choice(["", "-", "None"])
            unit = draw.choice(["", " days", "d"])
            lists = [
                [
                    between.join(e[end] for e in edges if e[1 - end] == key) or nothing
                    for key in keys
                ]
                for end in (0, 1)
            ]
            before = draw.choice(["Predecessor", "Predecessor IDs", "depends_on", "blockedBy"])
            after = draw.choice(["Successor", "Successor IDs", "successors"])
            timing = draw.choice(["Duration", "Original Duration", "duration_days", "Time (days)"])
            columns = [
                (draw.choice(["ID", "Task", "Activity ID", "task_code", "Work package"]), keys),
                (timing, [f"{durations[key]}{unit}" for key in keys]),
                *draw.sample([(before, lists[0]), (after, lists[1])], draw.randint(1, 2)),
                *draw.sample(
                    [
                        ("Description", [f"Do part {i}" for i in range(len(keys))]),
                        ("Cost", [draw.randint(1, 9) for _ in keys]),
                    ],
                    draw.randrange(3),
                ),
            ]
            columns = self.shuffled(draw, columns + self.extras(draw, len(keys)))
            return self.save(draw, columns), all_paths(edges, durations.get)

        self.assert_mostly_read(make, 150, 0.95)

    def test_the_longest_path_is_as_long_as_the_schedule(self):
        for seed in range(max(20, round(100 * EFFORT))):
            draw = random.Random(seed)
            count = draw.randint(3, 10)
            levels = [1]
            for _ in range(count - 1):
                levels.append(draw.randint(1, levels[-1] + 1))
            ends = [
                next((j for j in range(i + 1, count) if levels[j] <= levels[i]), count)
                for i in range(count)
            ]
            leaves = [[j for j in range(i, ends[i]) if ends[j] == j + 1] for i in range(count)]
            durations = [draw.randint(0, 9) for _ in range(count)]
            links = [[] for _ in range(count)]
            for _ in range(draw.randrange(2 * count)):
                early, late = sorted(draw.sample(range(count), 2))
                kind = draw.choice(["F", "FS"][leaves[early] == [early]])
                kind += draw.choice(["S", "SSF"][leaves[late] == [late]])
                if late >= ends[early]:
                    links[late].append((early, kind, draw.choice([0, draw.randint(-12, 4)])))
            starts = [0] * count
            for late in range(count):
                for early, kind, lag in links[late]:
                    time = max(starts[i] + durations[i] * (kind[0] == "F") for i in leaves[early])
                    for i in leaves[late]:
                        starts[i] = max(starts[i], time + lag - durations[i] * (kind[1] == "F"))
            length = max(starts[i] + durations[i] for i in range(count) if leaves[i] == [i])
            plan = "ID\tDuration\tOutline Level\tPredecessors\n" + "".join(
                f"{i + 1}\t{durations[i]} days\t{levels[i]}\t"
                + ",".join(f"{early + 1}{kind}{lag:+} days" for early, kind, lag in links[i])
                + "\n"
                for i in range(count)
            )
            with self.subTest(plan):
                self.assertEqual(self.facts("g", plan)["optimum"], f"{length} (longest)")
