# --save, and SQL going on from there.
# shellcheck disable=SC2154

stored() {
	sql "SELECT params, height FROM qdet.resources WHERE algorithm = :'name' ORDER BY height" -v name="$1" | xargs -d '\n'
}

name="it's \"норма\"; --"
check "--save tells where it saved" "qdet: saved as algorithm \"$name\" in database \"postgres\"" \
	"$(qdet analyse norm.c -Iinclude n=8 --save "$name" 2>&1 >/dev/null)"
check "it stores the bundle, the entry, the mode, and the determinant that SQL builds" "t|norm|select|t" "$(sql "
	SELECT rtrim(program::text, E'\n') = :'bundle', entry, branches,
	       determinant = qdet.build(program, params, branches, entry)
	FROM qdet.algorithms a JOIN qdet.determinants ON algorithm_id = a.id" -v bundle="$(qdet bundle norm.c -Iinclude)")"
sql "SELECT qdet.study(:'name', '{\"n\": 3}')" -v name="$name" >/dev/null
for n in 5 5; do
	qdet analyse norm.c -Iinclude n=$n --save "$name" &>/dev/null
done
check "study and further saves add sizes" '{"n": 3}|3 {"n": 5}|5 {"n": 8}|8' "$(stored "$name")"

check_contains "a determinant does not pass for a program's" "has a program, which did not make" \
	"$(outcome analyse - n=2 --save "$name" <<<'y = a + b')"
check_contains "a changed program replaces the old one, and says what that cost" \
	"stored determinants (3) are deleted" "$(outcome analyse solver.c n=2 --save "$name")"
qdet analyse - n=2 --save text <<<'y = a + b' &>/dev/null
qdet analyse dot.json n=4 --save chart &>/dev/null
check "a determinant and a flowchart are saved too" '{"n": 2}|1 1' \
	"$(stored text) $(sql "SELECT count(*) FROM qdet.study('chart', '{\"n\": 2}')")"

check_contains "a refused determinant" "1 " "$(outcome analyse - iterations=many --save half <<<'y = a')"
check "leaves no algorithm" 0 "$(sql "SELECT count(*) FROM qdet.algorithms WHERE name = 'half'")"

createdb bare
sql 'CREATE ROLE reader LOGIN' >/dev/null
check_contains "a database with no extension" "hint: Run CREATE EXTENSION qdet" \
	"$(outcome analyse dot.json --save x -d bare)"
check_contains "a role with no right" "qdet.grant_editor" "$(outcome analyse dot.json --save x -d user=reader)"
check_contains "no server" "1 qdet: cannot connect" "$(outcome analyse dot.json --save x -d "host=$scratch")"

# wait_for QUERY: until it gives true, and prints what it gave last.
wait_for() {
	for _ in {1..600}; do
		[[ $(sql "$1") == t ]] && break
		sleep 0.05
	done
	sql "$1"
}

coproc locker { psql -X -q; }
echo 'BEGIN; LOCK qdet.determinants;' >&"${locker[1]}"
wait_for "SELECT count(*) = 1 FROM pg_locks WHERE relation = 'qdet.determinants'::regclass" >/dev/null
qdet analyse dot.json --save stopped &>/dev/null &
saving=$!
waiting="FROM pg_stat_activity WHERE application_name = 'qdet' AND wait_event_type = 'Lock'"
check "a save can be made to wait" t "$(wait_for "SELECT count(*) = 1 $waiting")"
kill "$saving"
wait "$saving"
check "a signal cancels it in the server" t "$(wait_for "SELECT count(*) = 0 $waiting")"
echo '\q' >&"${locker[1]}"
