#!/usr/bin/env bash
# Graphviz lays out what to_dot writes, and an XML parser reads the plots.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash
src/dev/need-packages pictures || exit

awkward=$'<b>"x"</b> &amp; \\N \\ я'

# draw EXPRESSION [PSQL OPTION]...: prints Graphviz's complaints, and leaves its picture.
draw() {
	{ sql "SELECT $1" "${@:2}" | dot -Tsvg -o "$scratch/picture.svg"; } 2>&1
}

# plot EXPRESSION [PSQL OPTION]...: the same for a plot and the parser.
plot() {
	sql "SELECT $1" "${@:2}" >"$scratch/picture.svg"
	xmllint --nonet --noout "$scratch/picture.svg" 2>&1
	grep -iE -m 1 '[ "A-Z]-?(nan|inf)[ "]' "$scratch/picture.svg"
}

# ask XPATH, in which "svg:name" is an element.
ask() {
	xmllint --nonet --xpath "$(sed -E 's/svg:([a-z]+)/*[local-name()="\1"]/g' <<<"$1")" \
		"$scratch/picture.svg" 2>&1
}

for file in docs/examples/*.json; do
	program=$(<"$file")
	check "Graphviz accepts $file" "" "$(draw "to_dot(:'p')" -v p="$program")"
	check "it has every block and edge of $file" \
		"$(sql "SELECT concat_ws(' ', json_array_length(:'p'::json -> 'Vertices'),
			json_array_length(:'p'::json -> 'Edges'))" -v p="$program")" \
		"$(ask 'concat(count(//svg:g[@class="node"]), " ", count(//svg:g[@class="edge"]))')"
done

# Eight products and three levels of sums.
check "Graphviz accepts a determinant" "" \
	"$(draw "to_dot(build(:'p', '{\"n\": 8}'))" -v p="$(<docs/examples/dot_doubling.json)")"
check "its operations stand in a row for each level" "8 4 2 1" \
	"$(ask '//svg:ellipse/@cy' | tr -dc '0-9.\n' | sort -rn | uniq -c | awk '{print $1}' | xargs)"
check "one operation of each level is critical" 4 "$(ask 'count(//svg:g[@class="node critical"])')"
check "Graphviz accepts guards" "" \
	"$(draw "to_dot(build(:'p'))" -v p="$(<docs/examples/quadratic.json)")"
check "Graphviz accepts a determinant with no lines" "" "$(draw "to_dot('empty')")"
check "Graphviz accepts a long text" "" "$(draw "to_dot(format('x = %L', repeat('я', 20000)))")"
check "Graphviz accepts markup" "" "$(draw "to_dot(:'q')" -v q="x = '$awkward'")"
check "Graphviz shows it as the determinant spells it" \
	"$(sql "SELECT substr(rtrim(:'q'::determinant::text, E'\n'), 5)" -v q="x = '$awkward'")" \
	"$(ask 'string(//svg:text[contains(., "я")])')"

sql "INSERT INTO algorithms (name, program) VALUES (:'name', :'p'), ('unstudied', :'p');
	SELECT FROM study(:'name', '{\"n\": [2, 3, 8, 13, 32, 70, 1024]}')" \
	-v name="$awkward" -v p="$(<docs/examples/dot.json)" >/dev/null
check "a plot is XML" "" "$(plot "plot(ARRAY[:'name', 'unstudied'], 'work')" -v name="$awkward")"
check "its legend has the name and the formula" "$awkward: 2n − 1" \
	"$(ask 'string(//svg:text[contains(., "я")])')"
check "it has a mark for each point" 7 "$(ask 'count(//svg:path[@class="mark"][svg:title])')"
check "a wide range gets logarithmic axes" 2 "$(ask 'count(//svg:text[contains(., "(log scale)")])')"
check "so does a narrow one beside it, or a logarithm would look straight" 2 "$(plot "plot(ARRAY[:'name'], 'balanced_height')" -v name="$awkward"
	ask 'count(//svg:text[contains(., "(log scale)")])')"

while read -r picture; do
	check "$picture is XML" "" "$(plot "$picture")"
done <<-'SQL'
	plot('{unstudied}', 'height')
	plot_times('{a,b}', '{0,null}', '{0,-5}', '{a,b}', '{1,9000000000000000000}', '<')
	plot_profile('empty')
	plot_profile('x = a')
	plot_profile(('x = ' || repeat('a + ', 5000) || 'a')::determinant)
	plot_points('{}', '{}', '{}')
	plot_points('{a}', '{0}', '{0}', E'\x01]]>')
	plot_points('{a,a,a,b}', '{-1e300,1e300,inf,nan}', '{1e-300,1e300,-inf,null}')
	plot_points('{a,a}', '{1,1.0000000001}', '{-5e-324,5e-324}')
SQL

# The first example in docs/pictures.md writes it.
# shellcheck disable=SC2016
sed -n '/^```sql$/,/^```$/{/^```$/q;/^```/!p}' docs/pictures.md |
	sed "s|build/|$scratch/|" | psql -X -q -o /dev/null
check "the README's plot is what the manual's example draws" "" \
	"$(cmp docs/images/height.svg "$scratch/height.svg" 2>&1)"

check "Graphviz accepts the library's C" "" \
	"$(sql "SELECT to_dot(source) FROM library" | dot -Tplain 2>&1 >/dev/null)"
