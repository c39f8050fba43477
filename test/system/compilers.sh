#!/usr/bin/env bash
# qdet cc, c++ and fc: that they stand in for compilers, and what the programs that they make measure.
source test/system/checks.bash

src/dev/need-packages traced_programs
top=$PWD
here=$top/test/system/traced
PATH=$top/build/cli:$PATH
cd "$scratch" || exit

# traced FILTER [OPTION]... -- PROGRAM...: jq's answer on the trace. The program's output is in "output".
traced() {
	rm -f trace.json
	{ qdet trace --json trace.json "${@:2}" >output; } 2>summary
	jq -r "$1" trace.json || cat summary
}
measures='"\(.height) \(.work) \(.balanced_height)"'

# The traps, through a response file, an archive, and options that gcc's makefiles give.
echo "-O3 -flto -ffast-math -fipa-pta -Wlogical-op -Werror '-I$here'" >flags
mkdir objects
qdet cc @flags -MMD -c "$here/elsewhere.c" -o objects/other.o && ar rcs libother.a objects/other.o
qdet cc @flags -x c - -o traps -L. -lother -lm <"$here/traps.c"
check "dependencies are named after the object" \
	"objects/other.o: $here/elsewhere.c $here/elsewhere.h" "$(tr -d '\\\n' <objects/other.d | tr -s ' ')"
clang-19 "$here/traps.c" "$here/elsewhere.c" -lm -o plain
check "a program runs as usual outside a trace" "$(./plain)" "$(./traps)"
check "a whole trace misses nothing" "true []" "$(traced '"\(.whole) \(.unseen)"' -- ./traps)"
check "tracing changes no result" "$(./plain)" "$(cat output)"
while read -r name expected; do
	qdet trace --json "$name.json" --region "$name" -- ./traps >output 2>summary
	[[ $(tr -d ' \n' <"$name.json") =~ \"height\":([0-9]+).*\"work\":([0-9]+).*\"balanced_height\":([0-9]+) ]]
	check "${name//_/ }" "$expected" "${BASH_REMATCH[*]:1}"
done < <(sed -nE 's|^CASE\((\w+)\) /\* (.*) \*/|\1 \2|p' "$here/traps.c")
calls=$(traced .region_calls --region high -- ./traps)
check "calls of a region add up" "$((3 * calls)) $((3 * calls)) $((3 * calls)) true" \
	"$(jq -r "$measures" trace.json) $(jq '.region_calls > 30' trace.json)"

qdet cc "$here/widths.c" -o widths
while read -r name expected; do
	check "the width of ${name//_/ }" "$expected" "$(traced '"\(.width) \(
		if .notices | tojson | test("width is a lower") then "bounded" else "exact" end)"' --region "$name" -- ./widths)"
done < <(sed -nE 's|^(\w+)\(void\) /\* (.*) \*/|\1 \2|p' "$here/widths.c")

# Commands that make no object.
check "-E preprocesses" "1 201511" "$(qdet cc -E -P -fopenmp -x c - <<<'__clang__ _OPENMP')"
check_contains "-S gives instrumented assembly" qd_enter_function \
	"$(qdet cc -S -o - "$here/elsewhere.c")"
check_contains "the version is the compiler's" "flang-new version 19" "$(qdet fc --version)"
check_contains "the linker can be asked too" "GNU ld" "$(qdet cc -Wl,--version 2>&1)"
check_contains "an error is the compiler's" "<stdin>:1:9: error: expected expression*status 1" \
	"$(qdet cc -c -x c - <<<'int x = ;' 2>&1 | sed -n 1p | tr '\n' '*' && echo passed || echo "status $?")"
check_contains "an option that would change results is refused" "-finit-local-zero" \
	"$(qdet fc -c -finit-local-zero "$here/rows.f90" 2>&1)"
echo @itself >itself
check_contains "a response file cannot include itself" "includes itself" "$(qdet cc @itself 2>&1)"

qdet cc -S -emit-llvm -o - "$here/relax.c" | sed -E '/call.*qd_register_entries/s/i32 [0-9]+\)/i32 0)/' >old.ll
clang-19 -c old.ll && qdet cc old.o -lm -o old && qdet trace -- ./old >output 2>summary
check_contains "an object from another version is refused" "another version" "$(tr -s ' \n' ' ' <summary)"

# The library. "More" is what a trace does not fold or share: so many levels and operations.
algorithms=$(grep -oP '^\t\K\w+(?=\()' "$here/library.c")
for name in $algorithms; do
	printf '#define pi pi_%s\n#include "%s"\n#undef pi\n' "$name" "$top/src/library/$name.c"
done >algorithms.c
qdet cc algorithms.c "$here/library.c" -lm -o library
while read -r name more params; do
	# shellcheck disable=SC2086
	qdet analyse "$top/src/library/$name.c" $params --entry "$name" --json >built.json
	traced . --region "$name" -- ./library 8 >/dev/null
	got=$(jq -rs '"\(.[0].height - .[1].height),\(.[0].work - .[1].work),\(.[0].balanced_height - .[1].balanced_height)"' \
		trace.json built.json)
	[[ $more == some && $got =~ ^[0-9]+,[1-9][0-9]*,[0-9]+$ ]] && got=some
	check "$name agrees with its determinant" "$more" "$got"
done <<END
dot_doubling 0,0,0 n=8
horner 0,0,0 n=8
matmul_doubling 0,0,0 n=8 k=8 m=8
lu 0,0,0 n=8
cholesky 0,0,0 n=8
sweep 0,0,0 n=8
prefix_sums_parallel 0,0,0 n=8
dot 1,1,1 n=8
prefix_sums 1,1,1 n=8
matmul 1,64,1 n=8 k=8 m=8
estrin 0,1,0 n=8
cyclic_reduction 0,6,0 n=8
strassen some n=8 k=8 m=8
dft some n=8
fft some n=8
grid_fourier some K=8 J=8
END

# One algorithm in three languages. A step is 4 + 50 levels, and the last maximum one more.
qdet cc "$here/relax.c" -lm -o relax.c.out
qdet c++ -g "$here/relax.cpp" -o relax.cpp.out
mkdir modules
qdet fc -c -Wall -ffree-line-length-none -J modules "$here/rows.f90"
qdet fc -fopenmp -Imodules "$here/relax.f90" rows.o -o relax.f90.out
for language in c cpp f90; do
	check "the algorithm in $language" "325 1488 67 0.009676290" \
		"$(traced "$measures" --region relax -- "./relax.$language.out") $(cat output)"
done
check "Fortran has its own names" "true rows::relax smoothing relax.f90:11" \
	"$(traced '"\(.whole) \([.functions[].function] | join(" ")) \(.lines[] | select(.function == "smoothing") |
		"\(.file | sub(".*/"; "")):\(.line)")"' -- ./relax.f90.out)"
check "C++ has its own names, and its library works for the caller" "rows::Smoother::relax 1188 2" \
	"$(traced '"\(.functions[] | select(.function | endswith("relax")) | "\(.function) \(.operations)") \(.region_calls)"' \
		--region Smoother::relax -- ./relax.cpp.out)"

# Five steps of a sum and a root, with the products beside them; and 20 products to add for each row.
qdet c++ -DNDEBUG -I/usr/include/eigen3 "$here/eigen.cpp" -o eigen
check "Eigen's expressions" "11 true 3 120" \
	"$(traced '"\(.height) \(.work >= 5 * 3 * 101 and .whole)"' --region update -- ./eigen) $(cat output)"
check "Eigen's product" "true" \
	"$(traced '.whole and .height >= 20 and .height <= 24 and .width >= 16 * 20' --region apply -- ./eigen)"

# CMake, with a shared library; and each way to end.
CC="qdet cc" cmake -S "$here" -B made >cmake.log 2>&1 && make -s -C made >>cmake.log 2>&1
check "CMake builds" "1001 true" "$(traced '"\(.work) \(.whole)"' -- made/endings library || cat cmake.log)"
ending='"\(.height) \(.ending) \(.whole)"'
for how in "return 1000 normal true" "exit 1000 exit false" "_exit 1000 exit false" \
	"abort 1000 signal false" "user 1000 signal false" \
	"orphan 1000 signal false" "overflow 1000 signal false" "exec 1000 exec false"; do
	check "the ending by ${how%% *}" "${how#* }" "$(traced "$ending" -- made/endings "${how%% *}")"
done
check "a longjmp ends a region" "1000 1" \
	"$(traced '"\(.work) \(.region_calls)"' --region jump_back -- made/endings longjmp)"
check "a large frame still fits" "1000 normal true" "$(traced "$ending" -- made/endings frame)"
# The operation that the signal meets may have been counted, and not yet placed on its level.
check "Ctrl-C gives what was measured" "true signal" \
	"$(traced '"\(.height >= 1000 and (.work - .height | fabs) <= 2) \(.ending)"' \
		-- env --default-signal=INT made/endings interrupt)"
check "a child has a trace of its own" "[1000,2000]" \
	"$(traced '[.processes[].height] | sort | tojson' -- made/endings fork)"
unseen='"\(.whole) \(.unseen[] | "\(.kind) \(.name) \(.count)")"'
check "another thread is named" "false thread chain 1" "$(traced "$unseen" -- made/endings thread)"
check "what cannot be instrumented is named" "false call jump 1" \
	"$(traced "$unseen" -- made/endings goto)"
path='[.lines[] | select(.source | test("first|last")) | .critical_levels] | tojson'
check "the critical path is the first chain" "[50000,0]" "$(traced "$path" -- made/endings first)"
check "the critical path is the last chain" "[0,100000]" "$(traced "$path" -- made/endings last)"
if [[ -n ${QDET_LARGE-} ]]; then
	check "a height past 32 bits" "5000001000 5000001000 33" "$(traced "$measures" -- made/endings tall)"
fi
clang-19 -shared -fPIC "$here/elsewhere.c" -o made/libelsewhere.so
check "a library without the wrapper is named" "false call fetch 2" \
	"$(traced "$unseen" -- made/endings library)"
check "so is a thread that only calls one" "false thread call_library 1" \
	"$(traced "$unseen" -- made/endings helper)"

OMPI_CC="qdet cc" "${MPICC:-mpicc}" -fopenmp "$here/ranks.c" -o ranks
check "each rank has a trace" "[[0,100,101],[1,201,201]] 0" \
	"$(OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 traced \
		'"\([.processes[] | [.rank, .height, .work]] | sort) \(.exit_status)"' -- mpirun --oversubscribe -np 2 ./ranks)"
