#!/usr/bin/env bash
# The manual is whole, and its examples print what it shows.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash
src/dev/need-packages python numpy || exit

# faults_in PAGE: runs its examples in a database and a folder of their own.
faults_in() {
	local top=$PWD
	createdb manual
	sql 'CREATE EXTENSION qdet' -d manual
	mkdir -p "$scratch/page/build"
	cp -R --parents docs src/library "$scratch/page"
	(cd "$scratch/page" &&
		PGDATABASE=manual "$top/src/dev/with-executor" python3 "$top/test/system/docs/examples.py" "$top/$1" 2>&1)
	rm -r "$scratch/page"
	dropdb manual
}

check "wrong examples are found" "$(grep -n ' wrong$' test/system/docs/wrong.md | cut -d : -f 1 | xargs)" \
	"$(faults_in test/system/docs/wrong.md | grep -oP '^line \K\d+' | xargs)"
for page in README.md docs/*.md; do
	grep -qE '^`{3}(sql|console)$' "$page" || continue
	check "the examples in $page print what it shows" "" "$(faults_in "$page")"
done

check "the demo runs" "" \
	"$(src/dev/with-executor psql -X -q -f docs/examples/demo.sql 2>&1 | grep -E 'ERROR|error:')"

check "the reference names every installed object" "" "$(sql "
	SELECT proname FROM pg_proc WHERE pronamespace = 'qdet'::regnamespace
	UNION SELECT relname FROM pg_class WHERE relnamespace = 'qdet'::regnamespace AND relkind IN ('r', 'v')
	UNION SELECT typname FROM pg_type WHERE typnamespace = 'qdet'::regnamespace AND typcategory = 'U'
	UNION SELECT name FROM pg_settings WHERE name LIKE 'qdet.%' AND qdet.work('x = 1') = 0" |
	while read -r name; do
		grep -qE "\`(qdet\.)?${name}[\`(]" docs/{sql,jobs,matrices,kernels,limits,internals}.md || echo "$name"
	done)"

check "every link in the manual leads somewhere" "" "$(
	for page in README.md docs/*.md; do
		grep -oP '\]\(\K[^)]+' "$page" | while IFS='#' read -r file anchor; do
			target=$(dirname "$page")/${file:-${page##*/}}
			[[ -e $target ]] && { [[ -z $anchor ]] ||
				sed -n 's/^#\+ //p' "$target" | tr -cd '[:alnum:] _\n-' | tr 'A-Z ' 'a-z-' | grep -qx -- "$anchor"; } ||
				echo "$page: $file#$anchor"
		done
	done
)"
