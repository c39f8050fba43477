#!/usr/bin/env bash
# Determinants built from C give the bits that the compiled C gives.
# QDET_PROGRAMS=2000 makes a long search of the random programs.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

here=test/system/c
flags=(-std=gnu11 -ffp-contract=off -fno-builtin -fwrapv -w -I "$here" '-Dabort=cancel_run')
export PGOPTIONS='-c client_min_messages=warning'

# record FILE...: compiles and runs them, and loads the runs that they print.
record() {
	cc "${flags[@]}" -o "$scratch/oracle" "$here/oracle.c" "$@" -lm &&
		"$scratch/oracle" | psql -X -q -c 'TRUNCATE runs' -c 'COPY runs FROM STDIN'
}

# agree NAME LEAST_RUNS BRANCHES SOURCE_EXPRESSION [PSQL OPTION]...
agree() {
	check "$1" "at least $2 runs agree" "$(sql "
		WITH outcome AS MATERIALIZED (SELECT after, disagreement(runs, $4, $3) AS complaint FROM runs)
		SELECT coalesce(string_agg(DISTINCT complaint, E'\n') FILTER (WHERE complaint !~ 'more than [0-9]+ paths'),
		                'at least ' || least($2, count(after) FILTER (WHERE complaint IS NULL)) || ' runs agree')
		FROM outcome" "${@:5}")"
}

psql -X -q -f "$here/compare.sql"

check "the library compiles with no warning" "" \
	"$(cc -std=c11 -pedantic -Wall -Wextra -Werror -fsyntax-only src/library/*.c 2>&1)"
record "$here/library.c" src/library/*.c
check "every algorithm of the library has given a value" "" \
	"$(sql 'SELECT name FROM qdet.library EXCEPT SELECT function FROM runs WHERE after IS NOT NULL')"
agree "the library" 230 NULL '(SELECT source FROM qdet.library WHERE name = function)'

PGOPTIONS+=' -c qdet.max_paths=3000'
record "$here/idioms.c"
agree "idioms, merged" 170 "'merge'" ":'source'" -v source="$(<"$here/idioms.c")"

# Split, a flag is a known number on each path, so there is no stop test and no running out.
sql "DELETE FROM runs WHERE function = 'with_flag' AND after IS NULL"
agree "idioms, split" 150 "'split'" ":'source'" -v source="$(<"$here/idioms.c")"

count=${QDET_PROGRAMS:-150}
cc -o "$scratch/generate" "$here/random_programs.c" "$here/oracle.c" -w
"$scratch/generate" "$count" >"$scratch/random.c"
record "$scratch/random.c"
psql -X -q <<SQL
\set source \`cat '$scratch/random.c'\`
CREATE TABLE functions AS
SELECT m[2] AS name, substring(:'source' FROM '^(.*?)double f0') || m[1] AS source
FROM regexp_matches(:'source', '(double (f\d+?)\(.*?\n}\n)', 'g') AS m;
SQL
for branches in merge split; do
	agree "random programs, with $branches" $((2 * count)) "'$branches'" \
		'(SELECT source FROM functions WHERE name = function)'
done
