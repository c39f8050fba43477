#!/usr/bin/env bash
# Loops that look more parallel than they are, or that look as if a clause could serve them.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

# Each line: the last loop's verdict | its clauses, or - for no pragma | what is before f | f's body.
while IFS='|' read -r verdict clauses before body; do
	check "$body" "$verdict|$clauses" "$(sql "SET client_min_messages = warning;
		SELECT verdict, coalesce(trim(substr(pragma, length('#pragma omp parallel for '))), '-')
		FROM loops(:'source', '{\"n\": 8}', entry => 'f') WHERE function = 'f' ORDER BY depth DESC LIMIT 1" \
		-v source="$before void f(int n, double *a, double *b, const double *x, const int *v)
			{ ${body//FOR/for (int i = 0; i < n; i++)} }")"
done <<'LOOPS'
parallel|-||int k = 0; FOR { a[k] = x[i]; k = k + n + 1; }
parallel|linear(k:2)||int k = 0; FOR { a[k] = x[i]; k += 2; }
reduction|-||FOR { a[0] += x[i]; a[i + 1] *= 2; }
reduction|-||for (int s = 0; s < 2; s++) FOR a[i * s] += x[i];
reduction|-||int s = 0; for (int i = s; i < n; i++) s += v[i]; a[0] = s;
reduction|reduction(+:s)||double s = 0; FOR { int j = i; s += x[j++]; } a[0] = s;
reduction|-|static double h[3000000];|FOR h[i / 2] += x[i];
parallel|-|int i; double g(const double *x) { return x[i]; }|for (i = 0; i < n; i++) a[i] = g(x);
sequential|-|int g(double *p) { *p *= 2; return *p > 0; }|int ok = 1; FOR ok = ok && g(a + i); b[0] = ok;
sequential|-|int add(int p, double q) { return p + q; }|int s = 0; FOR s = add(s, x[i]); a[0] = s;
sequential|-||signed char m = 0; FOR if (v[i] > m) m = v[i]; a[0] = m;
sequential|-|typedef double w;|double w = x[0], s = 1; FOR s = s * (w) + x[i]; a[0] = s;
sequential|-||int m = 100; FOR { if (i > m) m = i; if (i == n - 1) m = 0; } a[0] = m + n;
sequential|-||FOR { a[i] = x[i]; if (x[i] > 3) exit(0); }
parallel|||FOR a[i] = x[i]; exit(0);
sequential|-||FOR { srand(i); a[i] = x[i]; }
sequential|-|static _Thread_local double t;|t = x[0]; FOR a[i] = t;
parallel|lastprivate(t)||double t = 0; FOR { t = x[i]; a[i] = t; } if (n > 100) b[0] = t;
parallel|-||for (int i = 0; i < n / 2.0; i++) a[i] = x[i];
parallel|-||FOR { if (x[i] < 0) goto fail; a[i] = x[i]; } return; fail: abort();
parallel|||for (double *p = a; p < a + n; p++) *p *= 2;
LOOPS

# Each has a dependence only at params that a first look would miss, and must come back as it was.
while read -r source; do
	check "left alone: $source" f "$(sql "SET client_min_messages = warning;
		SELECT parallelize(:'source') LIKE '%#pragma omp%'" -v source="$source")"
done <<'SOURCES'
void f(int n, int capacity, double *ring, const double *x) { for (int i = 0; i < n; i++) ring[i % capacity] = x[i]; }
void f(int n, int pitch, double *s) { for (int i = 0; i < n; i++) s[i + pitch] += 0.5 * s[i]; }
void f(int n, double *a) { static int calls; for (int i = 0; i < n; i++) a[i + calls] = 2 * a[i]; calls++; }
struct { int lag; } cfg = {0}; void f(int n, double *a) { for (int i = 0; i < n; i++) a[i + cfg.lag] = 2 * a[i]; }
void f(int n, bool same, bool shifted, double *a) { int from = same ? 0 : n + 1; for (int i = 0; i < n; i++) a[i + shifted] = 2 * a[from + i]; }
void f(int n, double *a) { int k = 3; for (int i = 0; i < n; i++) a[i + 10 * k + 12] = 2 * a[i]; }
int slot(int i) { return i - (int) (i * 0.0001); } void f(int n, double *a) { for (int i = 0; i < n; i++) a[slot(i)] *= 2; }
int slot(int i) { return i - floor(i / 1e7); } void f(int n, double *a) { for (int i = 0; i < n; i++) a[slot(i)] *= 2; }
SOURCES
check "a plain loop is not" t "$(sql "SET client_min_messages = warning;
	SELECT parallelize('void f(int n, double *a) { for (int i = 0; i < n; i++) a[i] = 2 * a[i]; }') LIKE '%#pragma omp%'")"
