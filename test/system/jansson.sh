#!/usr/bin/env bash
# The server exports json_object, as jansson does. Flowcharts are read all the same with a jansson
# whose own calls go through the loader, as those of its CMake build do.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

archive=$(cc -print-file-name=libjansson.a)
library=$(ldd "$PGHOST$("$PG_CONFIG" --pkglibdir)/qdet.so" | awk '/libjansson/ { print $3 }')
if [[ ! -f $archive || ! -f $library ]]; then
	skip "another build of jansson" "it is made from libjansson.a, for a qdet.so that links the shared one"
	exit
fi
soname=${library##*/}
version=$(nm -D "$library" | sed -n 's/.* json_object@@//p')
echo "$version { global: json_*; jansson_*; local: *; };" >"$scratch/exports"
chmod a+rx "$scratch"

# The archive was not compiled for a shared library, which cannot refer to libc's stdin as it does.
cc -c -x c -o "$scratch/stdin.o" - <<<'void *stdin;'

# With "now", the slots are on a page that the loader makes read-only.
for binding in lazy now; do
	cc -shared -o "$scratch/$soname" "-Wl,-soname,$soname,--version-script,$scratch/exports,-z,relro,-z,$binding" \
		-Wl,--whole-archive "$archive" -Wl,--no-whole-archive "$scratch/stdin.o" -lm || {
		skip "another build of jansson" "this libjansson.a does not link as a shared library"
		exit
	}
	chmod a+r "$scratch/$soname"
	check "$binding: this build leaves json_object to the loader" 1 \
		"$(readelf -rW "$scratch/$soname" | grep -cw json_object)"
	LD_LIBRARY_PATH=$scratch "$QDET_PG_CTL" restart -m fast
	check "$binding: the server has it, a flowchart is read, and SQL keeps its own json_object" \
		$'[2, 1]\nt\n{"a" : "1"}' "$(sql "
		SELECT jsonb_path_query_array(evaluate(build(:'chart'), '{\"a\": 1, \"b\": -3, \"c\": 2}'), '\$.*');
		SELECT pg_read_file('/proc/self/maps') LIKE '%$scratch/$soname%';
		SELECT pg_catalog.json_object('{a, 1}')" -v chart="$(<docs/examples/quadratic.json)")"
done
