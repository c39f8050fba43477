#!/usr/bin/env bash
# How long each long call outlives a timeout: the worst of several, spread over its running time.
set -euo pipefail

psql -X -q -v ON_ERROR_STOP=1 <<'SQL'
	CREATE TABLE large (source text, params jsonb, q determinant, native text, qsystem text, inputs jsonb,
		long_c text, long_chart text, market text, bytes bytea);
	SELECT format('ALTER TABLE large ALTER %I SET STORAGE EXTERNAL', attname) FROM pg_attribute
	WHERE attrelid = 'large'::regclass AND attnum > 0 \gexec
	\i test/chart.sql
	SELECT random_matrix('large', 1500, 1500) \gset
	INSERT INTO large
	SELECT source, params, q, q::text, to_qsystem(build(source, '{"n": 100, "k": 100, "m": 100}')),
		jsonb_build_object('A', square, 'B', square),
		'double f(double x) { ' || repeat('x = x * x + 1; ', 500000) || 'return x; }',
		chart(VARIADIC '{in x}'::text[] || array_fill('x = x * x + 1'::text, '{50000}') || '{out x}'::text[]),
		export_matrix('large'), convert_to(repeat(E'\u0416\u0416', 40000000), 'WIN1251')
	FROM library, jsonb_build_object('n', 160, 'k', 160, 'm', 160) AS params, build(source, params) AS q,
		array_fill(0.5, '{160, 160}') AS square
	WHERE name = 'matmul';
	DROP FUNCTION chart;
SQL

# milliseconds CALL TIMEOUT: as the client sees it. Past 5 seconds there is nothing new to learn.
milliseconds() {
	psql -X -q -A -t 2>&1 <<-SQL | sed -nE 's/^Time: ([0-9]+).*/\1/p; /ERROR/{/timeout/!w /dev/stderr
	}'
		SET statement_timeout = $2;
		\\timing on
		SELECT count(pg_column_size($1)) FROM large;
	SQL
}

printf '\n%-52s %8s %10s %7s\n' call 'whole ms' 'overrun ms' target
while read -r call; do
	whole=$(milliseconds "$call" 5000)
	worst=0
	for eighth in 1 2 3 4 5 6 7; do
		timeout=$((1 + whole * eighth / 8))
		overrun=$(($(milliseconds "$call" $timeout) - timeout))
		worst=$((overrun > worst ? overrun : worst))
	done
	printf '%-52s %8d %10d %7d\n' "$call" "$whole" "$worst" 200
done <<'CALLS'
build(source, params)
(SELECT count(*) FROM explain(source, params))
long_c::program
long_chart::program
balance(q)
measure(q)
(SELECT count(*) FROM plan(q))
(SELECT count(*) FROM simulate(q, '{16, 4096}'))
evaluate(q, inputs)
q::text
to_qsystem(q)
to_c(q)
native::determinant
qsystem::determinant
qdet.decode(bytes, 'utf-16')
qdet.decode(bytes, 'windows-1251')
import_matrix('copy', market)
export_matrix('large')
CALLS

psql -X -q -c "DROP TABLE large; DELETE FROM matrices WHERE name IN ('large', 'copy')"
