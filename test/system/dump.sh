#!/usr/bin/env bash
# The catalog survives every form of dump, binary COPY, a crash, and two writers at once.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

contents="SELECT md5(string_agg(a::text || coalesce(d::text, ''), '' ORDER BY a.id, d.id)), count(d)
	FROM qdet.algorithms a LEFT JOIN qdet.determinants d ON algorithm_id = a.id"

sql "CREATE ROLE ann; SELECT grant_editor('ann'), load_library();
	SELECT study('gauss_jordan', '{\"n\": [2, 5]}'), study('jacobi', '{\"n\": 3, \"iterations\": [1, 2]}');
	UPDATE algorithms SET branches = 'split', entry = 'maximum' WHERE name = 'maximum';
	INSERT INTO algorithms (name, program) VALUES ('схема', :'chart'), (E'\"no\"\\t\\\\ program', NULL);
	SELECT study('схема');
	INSERT INTO determinants (algorithm_id, params, determinant)
	SELECT max(id), '{}', E'\"a b\"(2) = E''x\\\\n\\\\\\\\'' when -0 < 0.1\\nя = NaN + 1e-320' FROM algorithms" \
	-v chart="$(<docs/examples/quadratic.json)" -o /dev/null
all=$(sql "$contents")
check "the catalog is filled" 6 "${all#*|}"

# No setting may stand between a dump and its restore.
export PGOPTIONS='-c qdet.max_operations=1 -c qdet.max_steps=1 -c qdet.max_memory=1MB -c extra_float_digits=-10'
for format in plain custom directory; do
	createdb "$format"
	if [[ $format == plain ]]; then
		errors=$(pg_dump | psql -X -q -o /dev/null -d "$format" 2>&1)
	else
		errors=$(pg_dump -F "$format" -f "$scratch/$format" 2>&1 &&
			pg_restore -j "$([[ $format == custom ]] && echo 1 || echo 4)" -d "$format" "$scratch/$format" 2>&1)
	fi
	check "$format: it restores, with equal rows" "$all" "$errors$(PGOPTIONS='' sql "$contents" -d "$format")"
	check "$format: an editor can go on" 3 "$(PGOPTIONS='' sql "SET ROLE ann;
		INSERT INTO qdet.algorithms (name, program) SELECT 'new', source FROM qdet.library WHERE name = 'dot';
		SELECT height FROM qdet.study('new', '{\"n\": 3}')" -d "$format")"
done
unset PGOPTIONS

createdb copied
sql 'CREATE EXTENSION qdet' -d copied
for table in algorithms determinants; do
	psql -X -c "COPY qdet.$table TO STDOUT (FORMAT binary)" |
		psql -X -q -d copied -c "COPY qdet.$table FROM STDIN (FORMAT binary)"
done
check "binary COPY" "$all" "$(sql "$contents" -d copied)"
check_contains "binary input is validated" "determinant" "$(
	sql 'CREATE TABLE received (q determinant)'
	psql -X -c "COPY (SELECT overlay(determinant_send('x = a + b') PLACING '\\x07' FROM 13)) TO STDOUT (FORMAT binary)" |
		psql -X -c 'COPY received FROM STDIN (FORMAT binary)' 2>&1 | grep '^ERROR'
)"

study="SELECT count(*) FROM study('matmul', '{\"n\": 30, \"k\": [10, 20, 30], \"m\": 30}')"
sql "$study" >"$scratch/first" &
second=$(sql "$study")
wait
check "two studies at once store each size once" "3 3 3" \
	"$(<"$scratch/first") $second $(sql "SELECT count(*) FROM resources WHERE algorithm = 'matmul'")"

all=$(sql "$contents")
sql "SELECT study('dot', (SELECT jsonb_build_object('n', jsonb_agg(n)) FROM generate_series(1, 100000) n))" \
	>"$scratch/study" &
for _ in {1..300}; do
	grep -q NOTICE "$scratch/study" && break
	sleep 0.1
done
"$QDET_PG_CTL" stop -m immediate
wait
"$QDET_PG_CTL" start
check_contains "a long study reports its progress" "is stored" "$(<"$scratch/study")"
check "a crash in a study leaves the catalog as it was" "$all" "$(sql "$contents")"
check "the study can be run again" 2 "$(sql "SELECT count(*) FROM study('dot', '{\"n\": [1, 2]}')")"
