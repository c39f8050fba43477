#!/usr/bin/env bash
# A database of release 1.0 works on this library, and ALTER EXTENSION makes it equal to a fresh one,
# with all that its users stored, granted and built on it.
# shellcheck source=test/system/executor.bash
source test/system/executor.bash

export PGOPTIONS='-c search_path=public,qdet'

# pg_dump writes out an extension's members only for pg_upgrade. That form has every definition,
# comment and grant, and tells the extension's grants from users'. Its OIDs and XIDs are dropped,
# and the list of dumped tables is sorted.
definitions() {
	pg_dump --schema-only --binary-upgrade "$1" 2>&1 |
		sed -E '/^\\(un)?restrict |binary_upgrade_set_next_|^SET relfrozenxid/d
			/^WHERE oid = .[0-9]+.;/d
			/binary_upgrade_create_empty_extension/s/\{[^}]*\}//g'
	sql "SELECT t::regclass, condition FROM pg_extension, unnest(extconfig, extcondition) u (t, condition)
		WHERE extname = 'qdet' ORDER BY t::regclass::text" -d "$1"
}

# What a user's backup holds. Sorted, since a restore may grant in another order.
backup() {
	pg_dump "$1" 2>&1 | sed -E '/^\\(un)?restrict /d' | sort
}

# Stores release 1.0's dump, gives roles their rights, and makes a view on each of that release's
# tables, views and plain functions, which an update could then neither drop nor reshape.
move_in() {
	psql -X -q -o /dev/null -d "$1" -f test/data/format1/dump.sql 2>&1
	sql "SELECT grant_editor('ann'), grant_executor('worker');
		GRANT UPDATE (description), TRIGGER ON algorithms TO bob;
		GRANT SELECT ON resources TO bob WITH GRANT OPTION;
		REVOKE SELECT ON comparisons FROM PUBLIC;
		REVOKE EXECUTE ON FUNCTION report FROM PUBLIC;
		CREATE TABLE mine AS SELECT program, determinant FROM algorithms a JOIN determinants ON algorithm_id = a.id;
		$views" -d "$1" -o /dev/null
}

sql 'CREATE ROLE ann; CREATE ROLE bob'
createdb fresh
createdb updated
check "release 1.0's script finds its symbols in this library" "" \
	"$(sql "CREATE EXTENSION qdet VERSION '1.0'" -d updated)"
sql 'CREATE EXTENSION qdet' -d fresh

views=$(sql "
	SELECT format('CREATE VIEW public.on_%s AS SELECT %s FROM qdet.%1\$I;', relname,
	              string_agg(quote_ident(attname), ', ' ORDER BY attnum))
	FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0
	WHERE relnamespace = 'qdet'::regnamespace AND relkind IN ('r', 'v') GROUP BY relname
	UNION ALL
	SELECT format('CREATE VIEW public.calls_%s_%s AS SELECT * FROM qdet.%1\$I(%3\$s);', proname, oid,
	              (SELECT string_agg('NULL::' || t::regtype, ', ') FROM unnest(proargtypes) t))
	FROM pg_proc WHERE pronamespace = 'qdet'::regnamespace AND prokind = 'f'
	  AND NOT (proargtypes::oid[] || prorettype) && '{internal, cstring, trigger, void}'::regtype[]::oid[]" -d updated)
check "users move into both" "" "$(move_in updated && move_in fresh)"

# A dot product of n takes one level of products and n - 1 of sums, or log n once balanced.
use="SET ROLE ann; SELECT load_library() \\gset
	SELECT string_agg(height || '/' || balanced_height, ' ') FROM study('dot', '{\"n\": [2, 4, 8, 16, 32]}');
	SELECT formula FROM fit('dot', 'height');
	RESET ROLE;
	SELECT height FROM on_resources WHERE algorithm = 'gauss_jordan';
	SELECT report() LIKE '%gauss_jordan%'"
answers=$'2/2 4/3 8/4 16/5 32/6\nn\n9\nt'
createdb -T updated waiting
check "before the update, an editor works as ever" "$answers" "$(sql "$use" -d waiting)"
drain 1 -d waiting
check "before the update, this executor runs the jobs" done,done \
	"$(sql "SELECT string_agg(state, ',') FROM jobs" -d waiting)"

check "the update runs, under users' views" "$(src/package/version)" \
	"$(sql "ALTER EXTENSION qdet UPDATE; SELECT extversion FROM pg_extension WHERE extname = 'qdet'" -d updated)"
check_contains "the definitions that are compared include the members'" \
	"CREATE FUNCTION qdet.study(" "$(definitions updated)"
check "definitions, comments and grants are a fresh extension's" "" \
	"$(diff <(definitions fresh) <(definitions updated))"
check "its backup is a fresh extension's" "" "$(diff <(backup fresh) <(backup updated))"

createdb restored
check "its backup restores" "" "$(pg_dump -F custom updated | pg_restore -d restored 2>&1)"
check "the restored database has the same rows, views and grants" "" \
	"$(diff <(backup updated) <(backup restored))"

for database in updated restored; do
	check "$database: an editor works as ever" "$answers" "$(sql "$use" -d "$database")"
	check "$database: users' own grants and revokes hold" "t|t|f|f" "$(sql "SELECT
		has_column_privilege('bob', 'algorithms', 'description', 'UPDATE'),
		has_table_privilege('bob', 'resources', 'SELECT WITH GRANT OPTION'),
		has_table_privilege('bob', 'comparisons', 'SELECT'),
		has_function_privilege('bob', 'report(int, int)', 'EXECUTE')" -d "$database")"
	check "$database: the catalog takes branches = 'select'" select "$(sql "SET ROLE ann;
		INSERT INTO algorithms (name, branches) VALUES ('new', 'select') RETURNING branches" -d "$database")"
	check "$database: an editor of release 1.0 may store traces" "new (traced)" "$(sql "SET ROLE ann;
		INSERT INTO traces (algorithm, height, width, work, finished, whole) VALUES ('new', 1, 1, 1, true, true);
		SELECT label('new')" -d "$database")"
	drain 1 -d "$database"
	check "$database: the queued jobs run" '{{2,1},{-1,-1}}|{"y": 0.25}' \
		"$(sql "SELECT matrix_array('roots'), result FROM job_status WHERE kind = 'instance'" -d "$database")"
done
