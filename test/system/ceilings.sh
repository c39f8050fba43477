#!/usr/bin/env bash
# A role with no grants stays under the administrator's ceiling, however the library comes to load.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

sql "CREATE ROLE guest LOGIN; ALTER ROLE guest SET qdet.max_memory = '1MB';
	CREATE TABLE large AS SELECT build(source, '{\"n\": 50000}') AS q FROM library WHERE name = 'dot';
	GRANT SELECT ON large TO guest;
	CREATE FUNCTION late_load() RETURNS bigint PARALLEL SAFE LANGUAGE plpgsql AS
		'BEGIN RETURN work(build(source, ''{\"n\": 50000}'')) FROM library WHERE name = ''dot''; END'"

as_guest() {
	psql -X -q -A -t -U guest -v VERBOSITY=terse <<<"$1" 2>&1 | sed 's/ at character .*//'
}

too_much='ERROR:  call needs more than 1024 kB of memory'
denied='permission denied to set parameter "qdet.max_memory"'
raise="SET qdet.max_memory = '1GB';"
parallel="SET $(sql "SELECT name FROM pg_settings WHERE name IN ('force_parallel_mode', 'debug_parallel_query')") = on;"
late='SELECT late_load();'

check "a superuser has more" 99999 "$(sql "$late")"
check "the ceiling holds" "$too_much" "$(as_guest "$late")"
check "against a SET before the library loads" "WARNING:  $denied"$'\n'"$too_much" "$(as_guest "$raise $late")"
check "against a connection's options, at each try" "ERROR:  $denied"$'\n'"ERROR:  $denied" \
	"$(PGOPTIONS='-c QDET.max_memory=1GB' as_guest "$late $late")"
check "against ALTER ROLE" "ERROR:  $denied"$'\n'"$too_much" \
	"$(as_guest 'ALTER ROLE guest RESET qdet.max_memory; ALTER ROLE guest RESET ALL' && as_guest "$late")"
check "in a parallel worker" "$too_much" "$(as_guest "$parallel $late")"
check "against a SET that a worker inherits" "ERROR:  $denied" "$(as_guest "$raise $parallel $late")"
check "in a parallel query's leader, and after that query" "$too_much"$'\n'"$too_much"$'\n'"ERROR:  $denied" \
	"$(as_guest "$parallel SET max_parallel_workers = 0; $late RESET ALL;
		SELECT measure(q) FROM large; $raise")"
check_contains "a worker obeys the role's own limits too" "past 10 operations" \
	"$(sql "$parallel SET qdet.max_operations = 10; $late")"

# All but the functions that read only a value's header or its bytes.
calls=$(sql "SELECT format('%s(q%s)', proname,
		CASE proargtypes[1] WHEN 'jsonb'::regtype THEN ', ''{}''' WHEN 'int[]'::regtype THEN ', ''{2}''' END)
	FROM pg_proc WHERE proargtypes[0] = 'determinant'::regtype AND probin IS NOT NULL
		AND proname !~ '^(determinant_.*|detoast|test_agreement|height|width|work|expanded_width)$' ORDER BY 1")
while read -r call; do
	check "$call is held to it" "$too_much" "$(as_guest "SELECT $call IS NULL FROM large")"
done <<<"$calls"
check "so is a test of agreement, which then cannot tell" "|${too_much#ERROR:  }" \
	"$(as_guest "SELECT t.* FROM large, test_agreement(q, q, 'a', 'b', '', false) t")"

doubling="(SELECT E'@0 = a + b\n' || string_agg(format(E'@%s = @%s * @%2\$s\n', i, i - 1), '') || 'y = @20'
	FROM generate_series(1, 20) i)"
check "a short text that expands" "$too_much" "$(as_guest "SELECT length(to_qsystem($doubling))")"
check "a far index" "$too_much" "$(as_guest "SELECT evaluate('y(4000000) = 1', '{}') IS NULL")"
check "the catalog's trigger on a table of one's own" "$too_much" "$(as_guest "
	CREATE TEMP TABLE mine (LIKE determinants);
	CREATE TRIGGER t BEFORE INSERT ON mine FOR EACH ROW EXECUTE FUNCTION measure_row();
	INSERT INTO mine (id, algorithm_id, params, determinant) SELECT 1, 1, '{}', q FROM large")"
check "a value can still be written and read" t "$(as_guest 'SELECT q::text::determinant = q FROM large')"

sql "SELECT grant_editor('guest')" -o /dev/null
check "a sparse matrix as an array" "$too_much" "$(as_guest "SELECT random_matrix('m', 5000, 5000, 0) \\gset
	SELECT matrix_array('m') IS NULL")"

sql 'GRANT SET ON PARAMETER qdet.max_memory TO guest'
check "a role that is given the right may raise it" "99999 99999" \
	"$(PGOPTIONS='-c qdet.max_memory=1GB' as_guest "$late") $(as_guest "$raise $parallel $late")"
