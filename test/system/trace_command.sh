#!/usr/bin/env bash
# qdet trace around a program: its streams and endings, scripts and mpirun, kept files, and the catalog.
# shellcheck source=test/system/executor.bash
source test/system/executor.bash

src/dev/need-packages trace python || exit
export TMPDIR=$scratch/tmp
mpirun=(mpirun -n 2)
cp test/system/trace_command/sum.c "$scratch" && cd "$scratch" && mkdir tmp || exit
ulimit -c 0

cc -shared -fPIC -x c -o liboutside.so - <<<'double outside(double x) { return x * x; }'
qdet cc -O2 sum.c -o sum -Wl,--no-as-needed "$PWD/liboutside.so" && cc sum.c -o plain || exit

# outcome ARGUMENT...: the exit code of qdet trace, and all that it printed, on one line.
outcome() {
	local printed
	printed=$(qdet trace "$@" 2>&1)
	echo "$? $printed" | tr -s ' \n' ' '
}

# members FILE KEY...: of a JSON object.
members() {
	python3 -c 'import json, sys; t = json.load(open(sys.argv[1])); print(*(t[k] for k in sys.argv[2:]))' "$@" 2>&1
}

# state ARGUMENT...: the exit code, and what the trace says of itself.
state() {
	rm -f state.json
	qdet trace --json state.json "$@" &>/dev/null
	echo "$? $(members state.json work ending finished whole)"
} 2>/dev/null

check "the output is the program's" "$(./plain 10)" "$(qdet trace -- ./sum 10 2>/dev/null)"
check_contains "so are the input and the errors" "0 285 typed Trace ./sum 10 copy" "$(outcome ./sum 10 copy <<<typed)"
check "arguments arrive as they are" "a|a||b c|--json|--|" "$(qdet trace -- printf '%s|' a a '' 'b c' --json -- 2>/dev/null)"
check_contains "the summary has the measures" "height 11 5 levels: the time in parallel width 10 - " "$(outcome ./sum 10)"
check_contains "and the functions and lines" \
	"sum_squares 20 100% 100% sum.c:19 Lines work share path sum.c:19 20 100% 100% sum +=" "$(outcome ./sum 10)"

check "a whole run" "0 20 normal True True" "$(state ./sum 10)"
check "a status from main" "7 20 normal True True" "$(state ./sum 10 fail)"
check "exit(0) elsewhere" "0 20 exit True False" "$(state ./sum 10 exit0)"
check "exit(3)" "3 20 exit False False" "$(state ./sum 10 exit3)"
check "a crash" "134 20 signal False False" "$(state ./sum 10 crash)"
check "ends the command by the same signal" -6 "$(python3 -c 'import subprocess as s
print(s.run("qdet trace ./sum 1 crash".split(), capture_output=True).returncode)')"
check "an unseen library" "0 20 normal True False" "$(state ./sum 10 outside)"
check_contains "is named" "Not seen times outside 1 in liboutside.so from end_by at sum.c:30" "$(outcome ./sum 10 outside)"
check "a region that is never called" "0 0 normal False False" "$(state --region never_called ./sum 10)"
check_contains "a region that does not exist" '1 285 qdet: no function "absent"' "$(outcome --region absent ./sum 10)"

# interrupted HOW COMMAND...: its status and its trace, after a signal that comes once it has printed.
interrupted() {
	python3 - "$@" <<-'END'
		import json, os, pty, signal, sys
		signal.signal(signal.SIGINT, signal.SIG_DFL)
		child, terminal = pty.fork()
		if child == 0:
		    os.execvp('qdet', ['qdet', 'trace', '--json', 'cut.json', '--', *sys.argv[2:]])
		os.read(terminal, 100)
		os.write(terminal, b'\x03') if sys.argv[1] == 'typed' else os.kill(child, signal.SIGTERM)
		try:
		    while os.read(terminal, 4096):
		        pass
		except OSError:
		    pass
		trace = json.load(open('cut.json'))
		print(os.waitstatus_to_exitcode(os.wait()[1]), trace['work'], trace['notices'][0])
	END
}
so_far='the trace is partial: the program was ended by signal'
check_contains "Ctrl-C gives what was measured so far" "-2 20 $so_far 2" "$(interrupted typed ./sum 10 wait)"
check_contains "also through a script" "-2 22 $so_far 2" "$(interrupted typed sh -c './sum 11 wait; true')"
check_contains "a signal for the command goes to the program" "-15 24 $so_far 15" "$(interrupted sent ./sum 12 wait)"

check_contains "a program without the wrapper is told how to build" '1 285 qdet: there is no trace' "$(outcome ./plain 10)"
check_contains "by name" 'make CC="qdet cc"' "$(outcome ./plain 10)"
check_contains "and keeps a status of its own" "7 285 qdet:" "$(outcome ./plain 10 fail)"
check_contains "a program that is not there" '127 qdet: cannot run "absent"' "$(outcome absent)"
check_contains "no program" "2 qdet: name a program" "$(outcome --loops --)"
check_contains "a stray word" '2 qdet: "stray" stands before' "$(outcome stray -- ./sum 1)"
check_contains "a source is not overwritten" "2 qdet: --json takes the name" "$(outcome --json sum.c -- ./sum 1)"
check_contains "nor the program" "2 qdet: --keep would overwrite" "$(outcome --keep sum -- ./sum 1)"
check_contains "a bad folder shows before the run" "1 qdet: cannot write" "$(outcome --html no/page.html -- ./sum 1)"
qdet trace --json piped.json -- ./sum 10 2>&1 >/dev/null | true
check "a reader that has gone costs no file" 20 "$(members piped.json work)"
check "nothing is left behind" "" "$(ls tmp)"
check_contains "a full disk does not lose the run" "the trace is kept" "$(outcome --json /dev/full -- ./sum 10)"
check_contains "which can be shown" "work 20 20" "$(outcome --show tmp/qdet.*)"

qdet trace --json run.json --html run.html --keep run.trace n=10 -- ./sum 10 &>/dev/null
check "the object has every key of analyse's" "set()" "$(qdet analyse --json - <<<'double f(double x) { return x * x; }' |
	python3 -c 'import json, sys; print(set(json.load(sys.stdin)) - set(json.load(open("run.json"))))')"
check "and is marked" "True main {'n': 10} 11 10 None" "$(members run.json traced entry params height width balanced_width)"
check_contains "the page has the source, as text" "i * i; /* &lt;/code&gt;&lt;img src=x&gt; */" "$(<run.html)"
check "a kept trace shows the same" "$(cat run.json run.html)" \
	"$(mkdir again && qdet trace --show run.trace n=10 --json again/run.json --html again/run.html >/dev/null &&
		sed 's|again/||' again/run.json again/run.html)"
mv sum.c moved.c
check_contains "also once the source is gone" "sum.c:19 20 100% 100%" "$(outcome --show run.trace)"
mv moved.c sum.c
check "damage anywhere is refused" "{1}" "$(python3 - <<-'END'
	import subprocess
	kept = open('run.trace', 'rb').read()
	damaged = [kept[:at] + bytes([kept[at] ^ 16]) + kept[at + 1:] for at in range(0, len(kept), 7)]
	damaged += [kept[:at] for at in range(0, len(kept), 29)] + [kept + b'\0']
	runs = [subprocess.run('qdet trace --show -'.split(), input=file, capture_output=True) for file in damaged]
	print({run.returncode if b'damaged' in run.stderr and not run.stdout else run.stderr for run in runs})
END
)"

check_contains "a script gives a trace for each process" "0 sum 4 3 6 whole 1 sum 6 5 10 whole" \
	"$(outcome --json script.json -- sh -c './sum 3; sleep 0.02; ./sum 5')"
check "and a file" "6 10" "$(members script.json work) $(members script.p1.json work)"
qdet trace --json around.json -- "${mpirun[@]}" ./sum 10 &>/dev/null
"${mpirun[@]}" qdet trace --json under.json --keep under.trace --save ranked n=10 -- ./sum 10 &>/dev/null
for place in around under; do
	check "$place mpirun, each rank has its file" "0 2 20 1 2 22" \
		"$(members $place.json rank ranks work) $(members $place.1.json rank ranks work)"
done
check_contains "the ranks' kept files show together" "Ranks height width work 0 sum 11 10 20 whole 1 sum 12 11 22" \
	"$(outcome --show under*.trace)"
check "and their rows make one run" "ranked (traced in part)|12|42" \
	"$(sql "SELECT label, height, work FROM measurements WHERE algorithm = 'ranked'")"

for n in 3 7 12 20 33 70000; do
	qdet trace --save squares n=$n -- ./sum $n &>/dev/null
done
fitted=$(sql "SELECT formula FROM fit('squares', 'height')")
check "saved traces give a formula, with a notice" "2" "$(grep -c -e '^n + 1$' -e 'come from traces' <<<"$fitted")"
check "the views add up to the measures" "140000|70001|140000|1|sum_squares:19" "$(sql "
	SELECT sum(l.operations), max(last_level), f.operations, f.critical_share, s.function || ':' || s.line
	FROM trace_levels l JOIN trace_functions f USING (algorithm, params) JOIN trace_lines s USING (algorithm, params)
	WHERE params = '{\"n\": 70000}' GROUP BY 3, 4, 5")"
qdet trace --loops --html loops.html --save loops -- ./sum 10 &>/dev/null
check "with --loops, the verdicts are stored" "sum.c|18|sum_squares|10|reduction" \
	"$(sql "SELECT file, line, function, iterations, verdict FROM trace_loops WHERE share > 0")"
check_contains "and stand under their lines" 'reduction</span> <a href="#loop1">100% of the work' "$(<loops.html)"
check_contains "a run that is cut short does not replace a finished one" "not saved" \
	"$(outcome --save squares n=3 -- ./sum 2 exit1)"
qdet trace --save squares n=4 -- ./sum 4 outside &>/dev/null
check "a partial trace is stored, and stays out of the series" "7|6|3" "$(sql "SELECT
	(SELECT count(*) FROM traces WHERE algorithm = 'squares'), count(*), min(height) - 1
	FROM measurements WHERE algorithm = 'squares'")"

# A build starts its sum at the first square, and so is one level lower.
sql "SELECT load_library(), study('dot', '{\"n\": [3, 7]}')" >/dev/null
check_contains "a comparison with a build is marked" "2|2|0|dot has less height and needs as many processors" \
	"$(sql "SELECT * FROM compare('squares', 'dot')")"
check_contains "so is the plot" "squares (traced)" "$(sql "SELECT plot('{squares, dot}', 'height')")"
check "a balanced width is not made up" "t" "$(sql "SET client_min_messages = error;
	SELECT delta_p IS NULL AND verdict !~ '(more|fewer|as many) processors' FROM compare('squares', 'dot', true)")"

sql "CREATE ROLE reader LOGIN; CREATE ROLE author LOGIN; SELECT grant_author('author')" >/dev/null
check_contains "one who may not save hears so before the run" "1 qdet: the server says: permission denied" \
	"$(PGUSER=reader outcome --save mine -- ./sum 1)"
check_contains "an author saves its own" 'saved as a trace of algorithm "mine"' "$(PGUSER=author outcome --save mine -- ./sum 1)"
check_contains "and no other's" "1 qdet: the server says:" "$(PGUSER=author outcome --save squares n=3 -- ./sum 1)"
