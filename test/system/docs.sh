#!/usr/bin/env bash
# The manual's SQL runs: each page's ```sql blocks in order, in a database of its own.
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
