#!/usr/bin/env bash
# Ten thousand failing calls in one connection leave no memory behind, in contexts or outside them.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

# shellcheck disable=SC2016
sql '\i test/chart.sql
	SELECT load_library(), store_matrix($$m$$, $${{1}}$$);
	CREATE TABLE calls (call text);
	CREATE FUNCTION held(OUT contexts numeric, OUT resident numeric) LANGUAGE sql AS $$
		SELECT sum(used_bytes), substring(pg_read_file($q$/proc/self/status$q$) FROM $q$RssAnon:\s*(\d+)$q$)::numeric * 1024
		FROM pg_backend_memory_contexts $$' >/dev/null
psql -X -q -c 'COPY calls FROM STDIN' <<'CALLS'
'{"Vertices": [{"Id": 1, "Type": 0}, {"Id": 2 "Type": 1}]}'::program
build(chart('in A[2]', 'x = A(3)', 'out x'))
build('double f(double x) { goto end; } double g(double x) { return y; }')
build(source, '{"n": 3, "k": 3, "m": -1}') FROM library WHERE name = 'matmul'
loops('double f(double *x) { double s; for (int i = 0; i < 2; i++) x[i] += s; }')
explain('double f(double *x) { double s; return x[0] + s; }')
'x = a + b; y = ('::determinant
'x= ;{"op":"+","fO":{"op":"-","od":"a"}}'::determinant
evaluate('x = a + b', '{"a": 1}')
qdet.decode('\\xfffe3dd87800')
study('dot', '{"n": [1, "two"]}')
import_matrix('bad', E'%%MatrixMarket matrix array real general\\n2 2\\n1\\n2\\n0,5')
submit('x = a', '{}')
submit_kernel('matmul', '{"a": "m"}', 'r')
fit_points('{"{\\"n\\": \\"x\\"}"}', '{1, 2}')
simulate('x = a + b', '{0}')
CALLS

# Each is a statement of its own, as a client would send it.
repeated() {
	echo "SELECT 'SELECT ' || call FROM calls, generate_series(1, $1) \\gexec"
}

outcome=$(psql -X -q -A -t -v VERBOSITY=sqlstate 2>"$scratch/errors" <<SQL
	$(repeated 20)
	SELECT * FROM held() \\gset
	SELECT * FROM held() \\gset before_
	$(repeated 700)
	SELECT * FROM held() \\gset
	SELECT :contexts - :before_contexts < 10000, :resident - :before_resident < 300000;
SQL
)
check "every call failed, for a reason of ours" "$(sql 'SELECT 720 * count(*) FROM calls')" "$(grep -cE 'ERROR: +(22|0A|55)' "$scratch/errors")"
check "no memory is left behind" "t|t" "$outcome"
