# The entry and the sizes, where the user leaves them out.
# shellcheck disable=SC2154

# chosen SOURCE [ARGUMENT]...: the params, as the summary shows them; or else the error.
chosen() {
	qdet analyse - "${@:2}" <<<"$1" 2>&1 | sed -n 's/^Params  *//p; s/^\(qdet\|<stdin>[0-9:]*\): //p'
}

gemv='enum order { BY_ROW = 16, BY_COLUMN };
void gemv(enum order order, char trans, int m, int n, double *A, int lda, double *x, int incX, double *y)
{
	if (order != BY_ROW || trans != '"'N'"' || lda < n)
		return;
	for (int i = 0; i < m; i++)
		for (int j = 0; j < n; j++)
			y[i] += A[i * lda + j] * x[j * incX];
}'
check "sizes are chosen by name and type" "order=16 trans=78 m=16 n=16 lda=16 incX=1" "$(chosen "$gemv")"
check "the choice is told" '["n"] 16' "$(fields 'chosen_params height' norm.c -Iinclude)"
check "steps are few, a range is whole, and flags are off" "nsteps=4 lo=0 hi=15 verbose=0" "$(chosen '
	void f(int nsteps, int lo, int hi, int verbose, double *u)
	{ while (nsteps--) for (int i = lo; i <= hi; i++) u[i] *= u[i] + verbose; }')"
check "row, col and J are sizes where nothing else is" "row=16 col=16 | J=16 row=0" "$(
	chosen 'void f(int row, int col, double *a) { for (int i = 0; i < row * col; i++) a[i] *= 2; }'
) | $(chosen 'void f(int J, int row, double a[][J]) { for (int j = 0; j < J; j++) a[row][j] *= 2; }')"

fixed='double f(int n, double a[][10]) { double t[10] = {0}; for (int i = 0; i < n; i++) t[0] += t[i] + a[0][i]; return t[0]; }'
check "an index past a fixed extent leads to a smaller size" n=8 "$(chosen "$fixed")"
check "code that counts from 1 gets that first index" "first=1 last=16" "$(chosen '
	void f(int first, int last, double *u) { assert(first > 0); for (; first <= last; first++) u[first - 1] *= 2; }')"
check "a check that wants an odd size gets one" n=3 "$(chosen '
	int f(int n, double *u) { if (n % 2 == 0) return -1; u[n / 2] *= 2; return 0; }')"
check "a size that must be one less than another is adjusted" "d.size=16 e.size=15 e.stride=1" "$(chosen '
	struct vector { int size, stride; double *data; };
	int f(struct vector *d, struct vector *e)
	{
		int n = d->size;
		if (n < 8 || e->size != n - 1)
			return -1;
		for (int i = 0; i < e->size; i++)
			d->data[i + 1] -= e->data[i * e->stride];
		return 0;
	}')"
check "so are a code and an enumerator, and the size may still shrink" "A.packed=-1 A.kind=1 A.n=8" "$(chosen '
	struct matrix { int packed, n; enum { EMPTY, FULL } kind; double x[10], y; };
	int f(struct matrix *A)
	{
		if (A->packed != -1 || A->kind != FULL)
			return 0;
		for (int i = 0; i < A->n; i++)
			A->x[i] *= 2;
		return 1;
	}')"
check "sizes in an array at file scope are chosen" "grid=[8,8]" "$(chosen '
	static int grid[2];
	static double u[10][10];
	void set(int n) { grid[0] = grid[1] = n; }
	void f(void) { for (int i = 0; i < grid[0]; i++) for (int j = 0; j < grid[1]; j++) u[i][j] *= u[j][i]; }')"
check_contains "a limit tells which of the source's own sizes can be given" "NAME=VALUE for n." "$(
	outcome analyse - --max-operations 100 <<<'int n = 500; void f(double *a) { for (int i = 0; i < n; i++) a[i] *= 2; }')"
check "a limit leads to a smaller size" n=8 "$(chosen "$(<"$top/src/library/maximum.c")" --branches split)"
check "given sizes run under the user's limits, and not a trial's" "n=600000 incX=1" "$(chosen '
	void f(int n, double *x, int incX) { for (int i = 0; i < n; i++) x[i * incX] = 2 * x[i * incX] + 1; }' n=600000)"
check_contains "an error that no size gets round stands, with the first choice" "note: with n=16." \
	"$(outcome analyse - <<<'double f(int n) { double t[n]; t[n] = 1; return t[0]; }')"

rows='void f(int n, const int *start, double *a) { for (int i = start[0]; i < start[n]; i++) a[i] *= 2; }'
check_contains "indices are asked for" "start=0,2,3" "$(outcome analyse - <<<"$rows")"
check "a size follows the indices that are given" "start=[0,1,2,3,4,5,6] n=6" "$(chosen "$rows" start=0,1,2,3,4,5,6)"
check_contains "a choice that failed is told without what was given" '["n=7 was tried first' \
	"$(fields notices - start=0,1,2,3,4,5,6 <<<"$rows")"
echo '{"start": [0, 2, 5]}' >pattern.json
check "indices are given as a list, as JSON or in a file" "5 5 5" "$({
	fields work - n=2 start=0,2,5 <<<"$rows"
	fields work - n=2 'start=[0, 2, 5]' <<<"$rows"
	fields work - n=2 --params @pattern.json <<<"$rows"
} | xargs)"

cat >main.c <<-'EOF'
	void relax(int n, double *u);
	static double checksum(int n, double *u) { double s = 0; while (n--) s += u[n]; return s; }
	static void clear(int n, double *u) { while (n--) u[n] = 0; }
	int main(void) { double u[9]; clear(9, u); relax(9, u); return checksum(9, u) > 0; }
EOF
echo 'void relax(int n, double *u) { for (int i = 1; i < n; i++) u[i] = (u[i - 1] + u[i]) / 2; }' >solver.c
cat >timer.c <<-'EOF'
	double elapsed(double start, double stop) { return stop - start; }
	void reset(double *start) { *start = 0; }
EOF
check "in one file the entry is SQL's" 'clear ["checksum", "main"]' "$(fields 'entry other_entries' main.c)"
check "a driver gives way to the file that does the work" relax "$(fields entry main.c solver.c)"
check "a static kernel beside main does not give way to a timer" checksum "$(fields entry main.c timer.c)"
check "nor does the timer win by being named first" checksum "$(fields entry timer.c main.c)"
cat >whole.c <<-'EOF'
	static void square(int n, double *a) { for (int i = 0; i < n * n; i++) a[i] *= a[i]; }
	static double half(double x) { return x / 2; }
	int main(void) { return 0; }
EOF
check "beside main, the function that does the most work stands for the file" square "$(fields entry whole.c solver.c)"
check "otherwise the first file has the entry" "elapsed relax" \
	"$(fields entry timer.c solver.c) $(fields entry solver.c timer.c)"
check "a header's functions come last" own \
	"$(printf '#include "unused.h"\nstatic double own(double x) { return -x; }' | fields entry -)"
echo 'static inline double half(double x) { return x / 2; }' >inline.h
check "a header's inline functions are not offered" 'own ["cube"]' "$(
	printf '#include "%s"\n' unused.h inline.h | cat - <(echo 'double own(double x) { return -x; }') |
		fields 'entry other_entries' -)"
check "--entry decides" 'checksum []' "$(fields 'entry other_entries' main.c solver.c --entry checksum)"
