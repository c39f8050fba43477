#!/usr/bin/env bash
# The report in a real browser, with names that hold markup, quotes and Cyrillic.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash
src/dev/need-packages browser || exit

sql 'SELECT qdet.report()' >"$scratch/empty.html"
check "the catalog is filled" "" "$(sql '\i test/browser/catalog.sql' -o /dev/null)"
sql 'SELECT qdet.report(max_download => 2000)' >"$scratch/report.html"
PGCLIENTENCODING=LATIN1 sql 'SELECT qdet.report()' >"$scratch/latin1.html"
check "the doubtful algorithms are added" "" "$(sql '\i test/browser/doubts.sql' -o /dev/null)"
sql 'SELECT qdet.report(0)' >"$scratch/doubts.html"
for processors in 1 2 37 999999999; do
	sql "SELECT algorithm, steps FROM qdet.timings('scalar product', $processors)" >"$scratch/timings.$processors"
done
sql "DELETE FROM qdet.algorithms WHERE method = 'doubtful'"
src/dev/with-js node test/browser/report.js "$scratch"
