#!/usr/bin/env bash
# Each file of c_cases gives the answer that its first line calls right: from the command, and in SQL
# from its bundle. The files end in .txt to keep the linters off C that is odd on purpose.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

for file in test/system/c_cases/*.txt; do
	cp "$file" "$scratch/$(basename "$file" .txt)"
done
if [[ -d ../shared/cases ]]; then
	check "the files are those of ../shared/cases" "" "$(diff -r ../shared/cases "$scratch")"
else
	skip "the files are those of ../shared/cases" "the folder is absent"
fi
cd "$scratch" || exit
sql 'CREATE TABLE latest (report jsonb, q determinant)'

# build_in_sql SOURCE: prints the notices, or the error.
build_in_sql() {
	sql "SET qdet.max_paths = 2000; UPDATE latest SET q = build(:'source', :'params', nullif(:'branches', ''), :'entry')" \
		-v source="$1" -v params="$params" -v branches="$branches" -v entry="$entry"
}

# analyse FILE [OPTION]...: makes the call of the first line both ways, for the checks below. The
# variables with_params and with_branches override that line, and the options are those of both subcommands.
analyse() {
	local first report
	read -r first <"${1%.*}.c"
	[[ $first =~ entry\ ([a-z_0-9]+),\ params\ (\{[^}]*\})(,\ branches\ \'([a-z]+)\')? ]]
	entry=${BASH_REMATCH[1]} params=${with_params:-${BASH_REMATCH[2]}} branches=${with_branches:-${BASH_REMATCH[4]}}
	name="$*${with_params:+ $with_params}${with_branches:+ $with_branches}" file=$1
	echo "$1" >>analysed

	report=$(qdet analyse --json --entry "$entry" --params "$params" ${branches:+--branches "$branches"} \
		--max-paths 2000 "$@" 2>errors) || report='{}'
	sql "TRUNCATE latest; INSERT INTO latest VALUES (:'report')" -v report="$report"
	command_said=$(cat errors && sql "SELECT jsonb_array_elements_text(report -> 'notices') FROM latest")
	sql_said=$(build_in_sql "$(qdet bundle "$@" 2>&1)")
}

# measures CONDITION: on height, width, work and balanced_height.
measures() {
	local verdict="SELECT CASE WHEN $1 THEN :'condition' ELSE concat_ws(' ', row_to_json(m), :'said') END"
	check "$name: the command's measures" "$1" "$(sql "$verdict FROM latest,
		jsonb_to_record(report) AS m (height int, width int, work int, balanced_height int)" \
		-v condition="$1" -v said="$command_said")"
	check "$name: the measures in SQL" "$1" "$(sql "$verdict FROM latest LEFT JOIN measure(q) AS m ON true" \
		-v condition="$1" -v said="$sql_said")"
}

# maps "INPUTS -> OUTPUTS": as the command lists them.
maps() {
	check "$name: inputs and outputs" "$1" "$(sql "SELECT concat_ws(' -> ',
		array_to_string(ARRAY(SELECT jsonb_array_elements_text(report -> 'inputs')), ' '),
		array_to_string(ARRAY(SELECT jsonb_array_elements_text(report -> 'outputs')), ' ')) FROM latest")"
}

# gives INPUTS OUTPUTS: in JSON with single quotes, where 1..4 stands for 1, 2, 3, 4.
gives() {
	check "$name: at $1" "$(sql "SELECT '$(json "$2")'::jsonb")" \
		"$(sql "SELECT evaluate(q, '$(json "$1")') FROM latest")"
}

json() {
	local text=${1//\'/\"}
	while [[ $text =~ (-?[0-9]+)\.\.([0-9]+) ]]; do
		text=${text/"${BASH_REMATCH[0]}"/$(seq -s , "${BASH_REMATCH[1]}" "${BASH_REMATCH[2]}")}
	done
	echo "$text"
}

# says PART...: in a notice or the error.
says() {
	local part
	for part; do
		check_contains "$name: the command says $part" "$part" "$command_said"
		check_contains "$name: SQL says $part" "$part" "$sql_said"
	done
}

# advises OPTION PRAGMA: the same hint, as the command and as SQL word it.
advises() {
	check_contains "$name: the command advises $1" "$1" "$command_said"
	check_contains "$name: SQL advises $2" "#pragma qdet $2" "$sql_said"
}

does_not_say() {
	check "$name: nothing about $1" "" "$(grep -E "$1" <<<"$command_said"$'\n'"$sql_said")"
}

is_quiet() {
	check "$name: no notice" "" "$command_said$sql_said"
}

# unbundled_says PART: where SQL gets the file alone, without its headers.
unbundled_says() {
	check_contains "$name: unbundled, SQL says $1" "$1" "$(build_in_sql "$(<"$file")")"
}

# The output of gcc -E builds to what the file itself does.
for stem in cpp_assert cpp_hugeval cpp_infinity; do
	analyse "$stem.c"
	plain=$(sql 'SELECT q FROM latest')
	cc -E -P "$stem.c" >"$stem.i"
	analyse "$stem.i"
	check "$name: the same determinant" "$plain" "$(sql 'SELECT q FROM latest')"
	is_quiet
	maps 'x -> result'
	if [[ $stem == cpp_assert ]]; then
		measures 'height = 1 AND work = 2'
		gives "{'x': 2}" "{'result': 3}"
		gives "{'x': -2}" "{'result': null}"
	else
		measures 'height = 1 AND work = 1'
		gives "{'x': 1e308}" "{'result': 1e308}"
	fi
done

analyse entry_ignored.c
measures 'height = 1'
gives "{'x': 3}" "{'result': 6}"
is_quiet

analyse entry_main_only.c
says 'nothing depends on an input'
does_not_say 'other than main|entry =>'

analyse entry_wrong_place.c
says 'missing parameter "f"' 'function'
does_not_say 'line 3|:3:|struct'

# A product and a select, and then six levels of sums. The sum of i(i + 1) is 63 * 64 * 65 / 3.
analyse misleading_skip_zero.c
measures 'balanced_height BETWEEN 8 AND 9'
gives "{'a': [0..63], 'b': [1..64]}" "{'result': 87360}"

analyse misleading_split_work.c
measures 'work < 50'
gives "{'v': [-5..10], 'w': 2}" "{'result': 20}"
is_quiet

analyse refuse_argmin_unset.c
maps 'v(1..3) -> result'
gives "{'v': [3, 1, 2]}" "{'result': 1}"
gives "{'v': ['Infinity', 'Infinity', 7]}" "{'result': 7}"
gives "{'v': ['Infinity', 1.7976931348623157e308, 'Infinity']}" "{'result': null}"

analyse refuse_complex.c
measures 'height = 2 AND work = 3'
maps 'z.im z.re -> result'
gives "{'z': {'re': 3, 'im': 4}}" "{'result': 25}"
is_quiet

analyse refuse_function_pointer.c
measures 'height = 4 AND work = 5'
gives "{'a': 1, 'b': 3}" "{'result': 8}"
is_quiet

analyse refuse_global_arrays.c
measures 'height = 1 AND width = 8'
maps 'p(1..8) q(1..8) -> r(1..8)'
gives "{'p': [1..8], 'q': [11..18]}" "{'r': [12, 14, 16, 18, 20, 22, 24, 26]}"

analyse refuse_global_size_param.c
measures 'height = 1 AND width = 8'
gives "{'v': [1..8]}" "{'v': [2..9]}"
is_quiet

analyse refuse_goto.c
measures 'height = 1'
gives "{'x': 3}" "{'result': 4}"
is_quiet

analyse refuse_header_macro.c
measures 'height = 1'
gives "{'a': 1, 'b': 2}" "{'result': 3}"
is_quiet
unbundled_says 'qdet bundle'

# Its header is nowhere.
analyse refuse_header_macro_wrong_message.c
says VEC shapes.h
sql_said=$(build_in_sql "$(<"$file")")
check_contains "$name: unbundled, the message names the macro" VEC "${sql_said%%$'\n'*}"
does_not_say 'function pointer'

analyse refuse_integer_data.c
says '"k"' 'is data, leave it'

analyse refuse_integer_data_missing.c
maps 'k(1..2) -> k(1..2)'
gives "{'k': [5, -3]}" "{'k': [-3, 5]}"
gives "{'k': [1, 2]}" "{'k': [1, 2]}"
is_quiet

analyse refuse_knr.c
measures 'height = 1'
gives "{'x': 3}" "{'result': 4}"
is_quiet

for file in refuse_omp_call.c refuse_scalar_by_pointer.c refuse_timer.c; do
	analyse "$file"
	measures 'height = 1 AND width = 4 AND work = 4'
	maps 'v(1..4) -> v(1..4)'
	gives "{'v': [1..4]}" "{'v': [3, 6, 9, 12]}"

	# The command also judges the file's own pragma.
	if [[ $file == refuse_omp_call.c ]]; then
		check_contains "$name: the pragma holds" "they use 100% of its parallelism" "$command_said"
		command_said=
	fi
	is_quiet
done

# Pivoting puts the rows of an antidiagonal matrix in reverse order.
analyse refuse_pivot_lines.c
measures 'work < 5000'
gives "{'m': $(sql 'SELECT jsonb_agg(ARRAY(SELECT i * (i + j = 8)::int FROM generate_series(1, 7) j)) FROM generate_series(1, 7) i')}" \
	"{'m': $(sql 'SELECT jsonb_agg(ARRAY(SELECT (8 - i) * (i = j)::int FROM generate_series(1, 7) j)) FROM generate_series(1, 7) i')}"
does_not_say select
with_branches=merge analyse refuse_pivot_lines.c
says select

analyse refuse_rand.c
measures 'height = 2 AND work = 8'
maps 'rand(1..4) v(1..4) -> v(1..4)'
gives "{'v': [1..4], 'rand': [0, 2147483647, 0, 2147483647]}" "{'v': [1, 3, 3, 5]}"

analyse refuse_returned_array.c
measures 'height = 1 AND width = 4'
maps 'v(1..4) -> result(1..4)'
gives "{'v': [1..4]}" "{'result': [2, 4, 6, 8]}"
is_quiet

analyse refuse_scanf_main.c
measures 'height = 1'
maps 'x -> result'
gives "{'x': 3}" "{'result': 9}"

analyse refuse_struct.c
measures 'height = 3 AND work = 5'
maps 'p(1..2).x p(1..2).y -> result'
gives "{'p': [{'x': 1, 'y': 2}, {'x': 4, 'y': 6}]}" "{'result': 25}"
is_quiet

analyse silent_float_rounding.c
measures 'height = 2'
says 'computed as double'

analyse silent_global_data.c
measures 'height = 9 AND work = 16'
maps 'field(1..8) scale -> result'
gives "{'field': [1..8], 'scale': 2}" "{'result': 408}"

analyse silent_global_size.c
measures 'height = 99'
gives "{'v': [1..100]}" "{'result': 5050}"
says '"last"'
with_params='{"first": 2, "last": 5}' analyse silent_global_size.c
gives "{'v': [1..6]}" "{'result': 18}"
is_quiet

analyse silent_header_switch.c
measures 'height = 3 AND work = 5'
gives "{'p': [1, 2, 3]}" "{'result': 14}"
is_quiet
unbundled_says SPACE_DIMS

analyse silent_include_body.c
measures 'height = 8'
gives "{'v': [1..8]}" "{'v': [2, 6, 12, 20, 30, 42, 56, 72]}"
is_quiet
unbundled_says 'ERROR:  #include'

analyse silent_integer_data.c
measures 'height = 9 AND work = 9'
maps 'gain pixel(1..8) -> result'
gives "{'pixel': [1..8], 'gain': 2}" "{'result': 9}"
is_quiet
with_params='{"n": 8, "pixel": [1, 2, 3, 4, 5, 6, 7, 8]}' analyse silent_integer_data.c
gives "{'gain': 2}" "{'result': 9}"
says folded '"pixel"'

analyse silent_iterations_name.c
gives "{'x': 1.5, 'floor_': 0.5}" "{'result': 0.375}"
gives "{'x': 8, 'floor_': 0.5}" "{'result': null}"
says '"iterations"' 'another name'
with_params='{"steps": 3}' analyse silent_iterations_name.c -Diterations=steps
gives "{'x': 8, 'floor_': 0.5}" "{'result': 1}"
is_quiet

analyse silent_no_float_input.c
says 'nothing depends on an input'
advises '--data NAME' 'data(name)'

# In both, a product, then a square or a comparison, and then 63 sums in a row.
analyse silent_printed_result.c
says 'left out'
advises '--output printf' 'output(printf)'
analyse silent_printed_result.c --output printf
measures 'height = 65'
maps 'v(1..64) -> v(1..64) printed(1)'
is_quiet

analyse silent_returned_int.c
says 'left out'
advises '--output return' 'output(return)'
analyse silent_returned_int.c --output return
measures 'height = 65'
gives "{'v': [1..64], 'k': 1}" "{'v': [1..64], 'result': 63}"
is_quiet

analyse silent_self_initialised.c
says 'nothing depends on an input'
advises '--data u' 'data(u)'
sed '/100.0 : 20.0/a #pragma qdet data(u)' silent_self_initialised.c >marked.c
for call in marked.c 'silent_self_initialised.c --data u'; do
	# shellcheck disable=SC2086
	analyse $call
	measures 'height = 100 AND width = 30'
	maps 'u(1..32) -> u(1..32)'
	is_quiet
done

check "every file has been analysed" "" "$(printf '%s\n' ./*.c | cut -c 3- | grep -vxFf analysed)"
