#!/usr/bin/env bash
# The measures that a separate implementation gives, and the files that the Q-system wrote.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

measures="SELECT terms, pairs, height, width, work, expanded_width, balanced_height FROM measure"

# writes_file NAME DETERMINANT FILE [PSQL OPTION]...
writes_file() {
	check "$1" "$(md5sum <"$3" | cut -d ' ' -f 1)" \
		"$(sql "\\set text \`cat :'file'\`
			SELECT md5(to_qsystem($2))" "${@:4}")"
}

while read -r flowchart rest; do
	IFS=$'\t' read -r params terms pairs height width work expanded balanced same_as <<<"$rest"
	name="$flowchart $params"
	file=${flowchart/#flowcharts/docs/examples}
	file=${file/#public/$public}
	if [[ ! -f $file ]]; then
		skip "$name" "no $file"
		continue
	fi

	check "$name" "$terms|$pairs|$height|$width|$work|$expanded|$balanced" \
		"$(sql "SET client_min_messages = warning; $measures(build(:'text', '$params'))" -v text="$(<"$file")")"
	if [[ -n $same_as && -d $public ]]; then
		writes_file "$name is $same_as" "build(:'text', '$params')" "${same_as/#public/$public}" \
			-v file="$file"
	elif [[ -n $same_as ]]; then
		skip "$name is $same_as" "no $public"
	fi
done < <(tail -n +2 test/data/flowcharts.tsv)

while read -r k j periodic_height periodic_width height width; do
	check "grid Jacobi on $k by $j" "$height|$width $periodic_height|$periodic_width" "$(sql "
		SELECT string_agg(balanced_height || '|' || balanced_width, ' ' ORDER BY name)
		FROM library, measure(build(source, '{\"K\": $k, \"J\": $j, \"iterations\": 5}'))
		WHERE name LIKE 'grid_jacobi%'")"
done < <(tail -n +2 test/data/grid_jacobi.tsv)

if [[ ! -d $public ]]; then
	skip "the Q-system's files" "no $public"
	exit
fi

while read -r file terms pairs height width work expanded balanced; do
	check "$file" "$terms|$pairs|$height|$width|$work|$expanded|$balanced" \
		"$(sql "\\set text \`cat :'file'\`
			$measures(:'text')" -v file="$public/qsystem/$file")"
done < <(tail -n +2 test/data/qsystem.tsv)

for file in "$public"/qsystem/*.txt; do
	writes_file "${file##*/} comes back unchanged" ":'text'::determinant::text::determinant" "$file" \
		-v file="$file"
done
