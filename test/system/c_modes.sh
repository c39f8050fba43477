#!/usr/bin/env bash
# What the modes promise for C: sizes that 'select' reaches, when a run splits, and what hints suggest.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

# Functions of this file are named by entry; c_constructs.sh compares their values at small sizes.
selects=$(<test/system/c/constructs/selects.c)

# of SOURCE PARAMS BRANCHES EXPRESSION [ENTRY]: an expression in the determinant q and its measures.
of() {
	sql "SET client_min_messages = warning; SET qdet.max_paths = 1000;
		SELECT $4 FROM build(:'source', :'params', :'branches', nullif(:'entry', '')) AS q, measure(q)" \
		-v source="$1" -v params="$2" -v branches="$3" -v entry="${5-}"
}

# said SOURCE PARAMS BRANCHES [MAX_PATHS]: the notices or the error, with their hints.
said() {
	sql "SET qdet.max_paths = ${4:-100000}; SELECT FROM build(:'source', :'params', :'branches')" \
		-v source="$1" -v params="$2" -v branches="$3"
}

# Without pivoting, a step with m rows below it takes m quotients, and m * m products and differences.
plain=$(sql 'SELECT sum(m + 2 * m * m) FROM generate_series(1, 63) AS m')

# Row i has only the entry i, in column 5i mod 64 + 1. Column 1 gets row 64, and 5 * 13 = 1 mod 64.
matrix_of() {
	echo "(SELECT jsonb_agg(ARRAY(SELECT $1 FROM generate_series(1, 64) j)) FROM generate_series(1, 64) i)"
}
check "LU with pivoting at 64 x 64: one path, at most ten times the plain work, and the right rows" "t|t|t" \
	"$(of "$selects" '{"n": 64}' select "pairs = terms, work BETWEEN $plain AND 10 * $plain,
		evaluate(q, jsonb_build_object('A', $(matrix_of 'i * (j = 5 * i % 64 + 1)::int'))) -> 'A'
		= $(matrix_of '((13 * (i - 1) + 63) % 64 + 1) * (i = j)::int')" lu)"

# The work is held to ten operations for each step of the plain program, and for each place of a store.
while read -r entry n steps; do
	check "$entry at $n: one path, and at most $((10 * steps)) operations" "t|t" \
		"$(of "$selects" "{\"n\": $n}" select "pairs = terms, work BETWEEN $n AND 10 * $steps" "$entry")"
done <<'SIZES'
counters 1000 1000
argmin 1000 1000
selection_sort 64 2016
histogram 1000 4000
histogram_of_reals 1000 4000
SIZES

invert='static int invert(double *v) { if (*v == 0) return -1; *v = 1 / *v; return 0; }'
while read -r use; do
	for branches in merge select; do
		check "an ignored status does not split, with $branches: $use" '40|40' \
			"$(of "$invert $use" '{"n": 40}' $branches 'terms, pairs')"
	done
done <<'USES'
void f(int n, double *v) { for (int i = 0; i < n; i++) invert(v + i); }
void f(int n, double *v) { int status = 0; for (int i = 0; i < n; i++) status |= invert(v + i); }
int f(int n, double *v) { int failed = 0; for (int i = 0; i < n; i++) failed += invert(v + i); return failed; }
void f(int n, double *v, int *info) { for (int i = 0; i < n; i++) *info = invert(v + i); }
int last; void f(int n, double *v) { for (int i = 0; i < n; i++) last = invert(v + i); }
void f(int n, double *v) { struct { int code; } s; for (int i = 0; i < n; i++) { s.code = invert(v + i); printf("%d", s.code); } }
USES
check "nor does one that is tested to no effect, with select" '40|40' "$(of "$invert void f(int n, double *v) {
	for (int i = 0; i < n; i++) if (invert(v + i)) puts(\"singular\"); }" '{"n": 40}' select 'terms, pairs')"

# A test and a select, and then log2(1024) levels of sums; the first term may take one more.
while read -r step; do
	for branches in merge select; do
		check "a guarded sum balances, with $branches: $step" "t|t" \
			"$(of "double f(int n, const double *v) { double s = 0; for (int i = 0; i < n; i++) { $step } return s; }" \
				'{"n": 1024}' $branches "balanced_height BETWEEN 11 AND 13,
				abs((evaluate(balance(q), (SELECT jsonb_build_object('v', jsonb_agg(i)) FROM generate_series(-923, 100) i))
					-> 'result')::int) = 5050")"
	done
done <<'STEPS'
if (v[i] > 0) s += v[i];
if (v[i] > 0) s -= v[i];
if (v[i] <= 0) continue; s = v[i] + s;
s = v[i] > 0 ? s + v[i] : s;
STEPS

# Each turn doubles the places that p may have been, unless they merge.
pointers='double f(int n, const double *v, const double *a, const double *b) {
	double s = 0; for (int i = 0; i < n; i++) { const double *p = v[i] > 0 ? a : b; s += p[i]; } return s; }'
for branches in split merge; do
	check "?: on pointers may make as many paths as are allowed, with $branches" "" "$(said "$pointers" '{"n": 4}' $branches 16)"
	check_contains "?: on pointers obeys max_paths, with $branches" "more than 16 paths" \
		"$(said "$pointers" '{"n": 5}' $branches 16)"
	check_contains "and does so early, with $branches" "more than 16 paths" "$(said "$pointers" '{"n": 60}' $branches 16)"
done
check "?: on pointers needs one path with select" "" "$(said "$pointers" '{"n": 60}' select 1)"

# right_or_nothing NAME SOURCE INPUTS RESULT
right_or_nothing() {
	local branches got
	for branches in split merge select; do
		got=$(of "$2" '{}' $branches "evaluate(q, '$3') -> 'result'")
		[[ $got == null || $got == ERROR:*'not supported'* ]] && got=$4
		check "$1 is right, refused or undefined, with $branches" "$4" "$got"
	done
}

# The shell's own arithmetic wraps at 64 bits.
right_or_nothing "a 32-bit hash" 'double f(double x) { unsigned h = x; return h * 65599u * 65599u; }' \
	'{"x": 4000000007}' $((4000000007 * 65599 * 65599 & 0xFFFFFFFF))
right_or_nothing "a 64-bit hash" 'double f(double x) { unsigned long h = x; return h * 65599u * 65599u % 1024; }' \
	'{"x": 4000000007}' $((4000000007 * 65599 * 65599 & 1023))
right_or_nothing "c < SIZE_MAX" '#include <stdint.h>
	double f(double x) { size_t c = x > 0; return c < SIZE_MAX ? 1 : 2; }' '{"x": 1}' 1
right_or_nothing "c - 1 < SIZE_MAX" '#include <stdint.h>
	double f(double x) { size_t c = x > 0; return c - 1 < SIZE_MAX ? 1 : 2; }' '{"x": 0}' 2

# Programs that reach a limit, or are refused, or split widely, in some mode.
while read -r program; do
	for branches in split merge select; do
		check "no hint suggests $branches when it is on: ${program:0:90}" "" "$({
			said "$program" '{"n": 8}' $branches
			said "$program" '{"n": 8}' $branches 5
			qdet analyse - n=8 --branches $branches --max-paths 5 <<<"$program" 2>&1 | tr -s ' \n' ' '
		} | grep -E "(=> '|--branches[ =])$branches")"
	done
done <<'PROGRAMS'
double f(int n, double *v) { int c = 0; for (int i = 0; i < n; i++) if (v[i] > 0) c++; return c * v[0]; }
double f(int n, double *v) { int c = 1; for (int i = 0; i < n; i++) if (v[i] > 0) c += 1 << i; double w[c]; w[0] = v[0]; return w[0] * sizeof w; }
double f(int n, double *v) { return v[(int) v[0] % n]; }
double f(int n, double *v) { return v[(long) v[0]] + n; }
double f(int n, double *v) { double w[(int) v[0]]; w[0] = n; return w[0]; }
double f(int n, double *v) { int at; for (int i = 0; i < n; i++) if (v[i] > 0) at = i; return v[at]; }
double f(int n, double *v) { for (int i = 0; i < n; i++) if (v[i] > 0) v[0] += v[i]; return v[0]; }
PROGRAMS
counter='double f(int n, double *v) { int c = 0; for (int i = 0; i < n; i++) if (v[i] > 0) c++; return v[c]; }'
check_contains "a wide split suggests merge" "branches => 'merge'" "$(said "$counter" '{"n": 8}' split)"
check_contains "and then select" "branches => 'select'" "$(said "$counter" '{"n": 8}' merge)"
check "which needs no notice" "" "$(said "$counter" '{"n": 8}' select)"

check "study takes select, and objects in its grid" \
	'{"s": {"n": 2, "at": [0, 1]}}|1|{"result": 5}
{"s": {"n": 3, "at": [0, 1, 3]}}|1|{"result": 7}' \
	"$(sql "SET client_min_messages = warning;
		INSERT INTO algorithms (name, program, branches) VALUES ('largest', :'source', 'select');
		SELECT count(*) FROM study('largest', :'grid') \\gset
		SELECT params, pairs, evaluate(determinant, '{\"s\": {\"v\": [4, 5, 9, 7]}}') FROM determinants ORDER BY work" \
		-v grid='{"s": [{"n": 2, "at": [0, 1]}, {"n": 3, "at": [0, 1, 3]}]}' \
		-v source='struct picks { int n, *at; double *v; };
			double largest(const struct picks *s) {
				int best = s->at[0];
				for (int i = 1; i < s->n; i++) if (s->v[s->at[i]] > s->v[best]) best = s->at[i];
				return s->v[best]; }')"
