# --html, in a real browser.
# shellcheck disable=SC2154

cp norm.c '<b>norm.c'
qdet analyse '<b>norm.c' -Iinclude n=8 --html analysis.html >/dev/null
qdet analyse dot.json --html - >flowchart.html
{ seq -f '/* %g */' 400 && echo "$fixed"; } | qdet analyse - --html long.html >/dev/null
"$top/src/dev/need-packages" browser &&
	"$top/src/dev/with-js" node "$top/test/browser/analysis.js" "$scratch"
