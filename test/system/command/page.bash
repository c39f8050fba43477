# --html, in a real browser.
# shellcheck disable=SC2154

cp norm.c '<b>norm.c'
qdet analyse '<b>norm.c' -Iinclude n=8 --html analysis.html >/dev/null
qdet analyse dot.json --html - >flowchart.html
{ seq -f '/* %g */' 400 && echo "$fixed"; } | qdet analyse - --html long.html >/dev/null
cat >sweep.c <<-'EOF'
	void sweep(int n, double a[n][n], double *b)
	{
	    double t;
	    for (int i = 0; i < n; i++)
	        for (int j = 1; j < n; j++) {
	            double left = a[i][j - 1];
	            a[i][j] += left * left;
	        }
	#pragma omp parallel for reduction(+:b["<img src=x>"[0]:1])
	    for (int i = 0; i < n; i++) {
	        t = a[i][n - 1];
	        b[i] = t * t;
	    }
	}
EOF
qdet analyse sweep.c n=8 --html loops.html >/dev/null
"$top/src/dev/need-packages" browser &&
	"$top/src/dev/with-js" node "$top/test/browser/analysis.js" "$scratch"
