#!/usr/bin/env bash
# The command qdet, used as a person would. Each part in test/system/command works in one folder.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash
top=$PWD

# outcome ARGUMENT...: the command's exit code, and all that it printed.
outcome() {
	local printed
	printed=$(qdet "$@" 2>&1)
	echo "$? $printed"
}

# fields "KEY..." ARGUMENT...: those members of what "qdet analyse --json" prints, or else its error.
fields() {
	local json
	json=$(qdet analyse --json "${@:2}" 2>&1) || { echo "$json" && return; }
	sql "SELECT string_agg(:'json'::jsonb ->> key, ' ') FROM string_to_table(:'keys', ' ') AS key" \
		-v json="$json" -v keys="$1"
}

# A sum of n squares: n products on one level, and n - 1 sums in a row or in a tree.
cd "$scratch" && mkdir include || exit
cat >norm.c <<-'EOF'
	#include <square.h>
	#include "unused.h"
	double norm(int n, const double *x)
	{
	    double sum = 0;
	    for (int i = 0; i < n; i++)
	        sum += square(x[i]);
	    return sum; /* </code><img src=x onerror="alert(1)"> &amp; сумма */
	}
EOF
printf '%s\n' '/* Squares. */' 'static double square(double x) { return x * x; }' >include/square.h
echo 'double cube(double x) { return x * x * x; }' >unused.h
cp "$top/docs/examples/dot.json" .

for part in calls results choices terminal save page; do
	# shellcheck disable=SC1090
	source "$top/test/system/command/$part.bash"
done
