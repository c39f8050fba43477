#!/usr/bin/env bash
# A determinant at the limit of what can be stored also dumps and restores. It takes 6 GB of memory.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

if [[ -z ${QDET_LARGE-} ]]; then
	skip "a gigabyte of text" "set QDET_LARGE=1"
	exit
fi

# Names of the greatest length make much text from few operations: about 530 bytes for each element.
long=$(printf 'a%.0s' {1..255})
source="double f(int n, double *$long, double *b${long:1}) {
	double s = 0; for (int i = 0; i < n; i++) s += ${long}[i] * b${long:1}[i]; return s; }"

store() {
	sql "INSERT INTO algorithms (name) VALUES ('$1');
		INSERT INTO determinants (algorithm_id, determinant)
		VALUES (algorithm_id('$1'), build(:'source', '{\"n\": $1}'))" -v source="$source"
}

check_contains "a little more is refused" "text" "$(store 1885000)"
check "the largest is stored" "" "$(store 1870000)"
check "its text is within 1% of the limit" t "$(sql 'SELECT length(determinant::text) > 0.99e9 FROM determinants')"

digest='SELECT md5(qdet.determinant_send(determinant)), work FROM qdet.determinants'
createdb restored
errors=$(pg_dump | PGOPTIONS='-c qdet.max_operations=1 -c qdet.max_memory=1MB' psql -X -q -o /dev/null -d restored 2>&1)
check "it is restored, whatever the settings" "$(sql "$digest")" "$errors$(sql "$digest" -d restored)"
