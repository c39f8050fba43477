# No exact or verified formula may miss a direct build in silence. QDET_GRIDS=N tries the whole
# library, with N random grids of each kind.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

algorithms=(floyd_warshall fft prefix_sums_parallel jacobi)
effort=0.2
least_verified=14
if [[ -v QDET_GRIDS ]]; then
	mapfile -t algorithms < <(sql "SELECT name FROM qdet.library WHERE name !~ '^(quadratic|sparse)'")
	effort=1
	least_verified=74
fi

sql "SELECT qdet.load_library()" >/dev/null
python3 test/system/formulas/sweep.py "$effort" "${QDET_GRIDS:-1}" "${algorithms[@]}" >"$scratch/log"
count() { grep -c "^$1" "$scratch/log"; }

check "each algorithm was swept" "${#algorithms[@]}" "$(count swept)"
check "$(count verified) of $((4 * ${#algorithms[@]})) formulas are verified" 1 \
	$(($(count verified) >= least_verified))
check "$(count held) values of verified formulas were compared with builds" 1 $(($(count held) > 100))
check "$(count exact) fits were exact, and $(count predicted) predictions had no notice" 1 \
	$(($(count predicted) > 10))
check "none differs from its build" "" "$(grep ^wrong "$scratch/log")"
