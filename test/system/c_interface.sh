#!/usr/bin/env bash
# What a C function's parameters, inputs and outputs are taken to be, and what is said about that.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

# built SOURCE PARAMS [BRANCHES]: the notices or the error, and then the determinant, on one line.
built() {
	sql "SELECT build(:'source', :'params', :'branches')" \
		-v source="$(printf '%b' "$1")" -v params="$2" -v branches="${3:-merge}" | paste -sd ';'
}

# gives NAME DETERMINANT SOURCE PARAMS [BRANCHES]: with no notice.
gives() {
	check "$1" "$2" "$(built "${@:3}")"
}

# says NAME PART SOURCE PARAMS [BRANCHES]
says() {
	check_contains "$1" "$2" "$(built "${@:3}")"
}

gives "a local hides a global from the search for who sets it" 'result = x * 3' \
	'double h = 3; void other(void) { double a, h = 1; h = 2; } double f(double x) { return x * h; }' '{}'
gives "a global that other code sets is an input" 'result = x * h' \
	'double h = 3; void other(void) { h = 2; } double f(double x) { return x * h; }' '{}'
gives "a const argument does not set a global array" 'result = x * 5' \
	'double w[1] = {5}; void show(const double *); void other(void) { show(w); } double f(double x) { return x * w[0]; }' '{}'
gives "any other argument may" 'result = x * w(1)' \
	'double w[1] = {5}; void fill(double *); void other(void) { fill(w); } double f(double x) { return x * w[0]; }' '{}'
gives "a global and an argument of one name differ" 'result = x * global_x' \
	'double x; static double g(void) { return x; } double f(double x) { return x * g(); }' '{}'
gives "each file has its own static names" 'result = x * 2 + 3' \
	'static double k = 2; double g(double); double f(double x) { return g(x * k); }
	#pragma qdet unit\nstatic double k = 3; double g(double x) { return x + k; }' '{}'
gives "a constant status is no output" 'b(1) = 2 * a(1)' \
	'double a[1], b[1]; int f(void) { b[0] = 2 * a[0]; return 0; }' '{}'
gives "a returned integer that varies is one" 'result = a(1) + a(2)' \
	'int f(const int *a) { return a[0] + a[1]; }' '{}'
gives "all of a returned array of structs is an output" 'result(1).v = p(1).v;result(2).v = p(2).v' \
	'struct s { double v; }; struct s *f(struct s p[2]) { return memcpy(malloc(16), p, 16); }' '{}'
gives "a pointer that is walked is an array, and no size" 'result = select(p(1) < 1, 5, 7)' \
	'double f(bool *p) { double t[2] = {5, 7}; return t[*p++]; }' '{}' select
gives "rand and its limit need no header" 'result = rand(1) / 2147483647' \
	'double f(void) { return rand() / (double) RAND_MAX; }' '{}'
gives "an argument that is not used need not be given" 'result = -x' 'double f(int n, double x) { return -x; }' '{}'
gives "what is unsupported does no harm where the run does not go" 'result = -x' \
	'double f(int n, double x) { if (n < 0) { asm("nop"); x = missing(x); } return -x; }' '{"n": 1}'
gives "a local is an output by a pragma" 'result = -x;t = x * x' \
	'double f(double x) { double t = x * x;\n#pragma qdet output(t)\nreturn -x; }' '{}'

says "a given size that is not used" 'parameter "n" has no effect' 'double f(int n, double x) { return -x; }' '{"n": 1}'
says "a permutation that is no output" 'output(p)' \
	'void f(double *a, int *p) { a[0] *= 2; p[0] = a[1] > 0; }' '{}'
says "an error handler that is not defined" 'result = sqrt(x) when x >= 0' \
	'double f(double x) { if (x < 0) fatal("negative"); return sqrt(x); }' '{}'
says "the same, in the notice" '"fatal" is not defined, so the outputs have no value' \
	'double f(double x) { if (x < 0) fatal("negative"); return sqrt(x); }' '{}'
says "any other function that is not defined" 'ERROR:  function "g" is not defined' \
	'double f(double x) { if (x < 0) x = g(x); return x; }' '{}'
for name in omp_dot inf prefetch; do
	says "$name is not built in" "ERROR:  function \"$name\" is not defined" \
		"double $name(double *); double f(double *x) { return x[0] + $name(x); }" '{}'
done
says "sizes in a global array" 'missing parameter "g"' \
	'int g[2]; double f(double u[5]) { double s = 0; for (int i = 0; i < g[0]; i++) s += u[i]; return s; }' '{}' select
says "a recursion that an integer input ends" 'missing parameter "k"' \
	'void f(const int *k, double *x) { if (k[0] == 1) x[0] *= 2; else f(k + 1, x); }' '{}' select
says "a loop up to a pointer that an integer input has moved" 'missing parameter "k"' \
	'void f(int *k, double *y) { double *end = y + k[0]; do *y *= 2; while (++y != end); }' '{}' select
says "a table of functions that data indexes" 'or be set in the arms of an if' \
	'double f(double x) { double (*table[])(double) = {sin, cos}; return table[x < 1](x); }' '{}' select
says "braces over what was given before" 'initialising a part twice' \
	'double f(double x) { double r[2][2] = {{1, 2}, [0] = {3}}; return x * r[0][1]; }' '{}'
says "a pragma with a misspelt name" '"sum" in #pragma qdet is not a variable' \
	'#pragma qdet output(sum)\ndouble f(double x) { return -x; }' '{}'
says "complex without its header" '#include <complex.h>' 'double complex f(double complex z) { return z; }' '{}'
