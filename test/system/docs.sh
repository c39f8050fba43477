#!/usr/bin/env bash
# The manual is whole, and its SQL runs: each page's ```sql blocks in order, in a database of its own.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

for page in README.md docs/*.md; do
	# shellcheck disable=SC2016
	sed -n '/^```sql$/,/^```$/{/^```/!p}' "$page" >"$scratch/page.sql"
	[[ -s $scratch/page.sql ]] || continue
	createdb manual
	sql 'CREATE EXTENSION qdet' -d manual
	check "the examples in $page run" "" \
		"$(PGDATABASE=manual src/dev/with-executor psql -X -q -o /dev/null -f "$scratch/page.sql" 2>&1 |
			grep -E 'ERROR|error:')"
	dropdb manual
done

check "the demo runs" "" \
	"$(src/dev/with-executor psql -X -q -f docs/examples/demo.sql 2>&1 | grep -E 'ERROR|error:')"

check "the reference names every installed object" "" "$(sql "
	SELECT proname FROM pg_proc WHERE pronamespace = 'qdet'::regnamespace
	UNION SELECT relname FROM pg_class WHERE relnamespace = 'qdet'::regnamespace AND relkind IN ('r', 'v')
	UNION SELECT typname FROM pg_type WHERE typnamespace = 'qdet'::regnamespace AND typcategory = 'U'
	UNION SELECT name FROM pg_settings WHERE name LIKE 'qdet.%' AND qdet.work('x = 1') = 0" |
	while read -r name; do
		grep -qE "\`(qdet\.)?${name}[\`(]" docs/{sql,jobs,matrices,kernels,limits}.md || echo "$name"
	done)"

check "every link in the manual leads somewhere" "" "$(
	for page in README.md docs/*.md; do
		grep -oP '\]\(\K[^)]+' "$page" | while IFS='#' read -r file anchor; do
			target=$(dirname "$page")/${file:-${page##*/}}
			[[ -e $target ]] && { [[ -z $anchor ]] ||
				sed -n 's/^#\+ //p' "$target" | tr -d '`,:' | tr 'A-Z ' 'a-z-' | grep -qx -- "$anchor"; } ||
				echo "$page: $file#$anchor"
		done
	done
)"
