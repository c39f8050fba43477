#!/usr/bin/env bash
# Matrices from real files, under concurrent writers and under cancels.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

# A second reading of a file, as "row,column,value" for each stored entry.
entries_by_awk() {
	awk 'function put(i, j, v) {
			print i "," j "," v
			if (symmetry != "general" && i != j)
				printf "%d,%d,%.17g\n", j, i, symmetry == "symmetric" ? v : -v
		}
		NR == 1 { format = tolower($3); symmetry = tolower($5); i = j = 1 }
		/^%/ || NF == 0 { next }
		!rows { rows = $1; next }
		format == "coordinate" { put($1, $2, NF > 2 ? $3 : 1); next }
		{ put(i, j, $1); if (++i > rows) { j++; i = symmetry == "general" ? 1 : j } }' "$1"
}

if [[ -d $public/matrices ]]; then
	for file in "$public"/matrices/*.mtx; do
		entries_by_awk "$file" >"$scratch/entries.csv"
		check "$(basename "$file") reads as awk reads it, and exports whole" \
			"$(wc -l <"$scratch/entries.csv")|t" "$(sql "
				CREATE TEMP TABLE given (\"row\" int, \"column\" int, value float8);
				\\copy given FROM '$scratch/entries.csv' CSV
				SELECT import_matrix('file', :'text') \\gset
				SELECT import_matrix('again', export_matrix('file')) \\gset
				SELECT count(*), matrix_array('file') = matrix_array('again')
				FROM given NATURAL FULL JOIN (SELECT * FROM matrix_entries WHERE matrix = 'file') e" \
				-v text="$(<"$file")")"
	done
else
	skip "other people's Matrix Market files" "$public is absent"
fi

sql "BEGIN; SELECT store_matrix('race', '{1}'); SELECT pg_sleep(0.5); COMMIT" >/dev/null &
until [[ $(sql "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'") == 1 ]] ||
	[[ -z $(jobs -r) ]]; do
	sleep 0.02
done
check "the later of two concurrent stores wins" $'\n{{2}}' \
	"$(sql "SELECT store_matrix('race', '{2}'); SELECT matrix_array('race')")"
wait

for shape in '50000, 50000' '2000000000, 5, 0'; do
	check_contains "random_matrix($shape) can be cancelled" "statement timeout" \
		"$(sql "SET statement_timeout = 100; SELECT random_matrix('race', $shape)")"
done
check "a cancelled store keeps the old matrix" "{{2}}" "$(sql "SELECT matrix_array('race')")"
