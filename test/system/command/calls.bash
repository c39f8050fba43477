# Spellings, wrong calls and errors.
# shellcheck disable=SC2154

check "--version names the release" "0 qdet $("$top/src/package/version")" "$(outcome --version)"
check "the help, the man page and the manual name the same options" "" "$(
	options_in() { sed 's/\\-/-/g' | grep -oP '(?<![\w-])--[a-z][a-z-]+' | sort -u; }
	helped=$({ qdet --help && qdet serve --help; } | options_in)
	diff <(echo "$helped") <(options_in <"$top/src/cli/qdet.1")
	diff <(echo "$helped") <(options_in <"$top/docs/command.md")
)"
check "a subcommand's help has only its own options, in 80 columns" "0 1 0" "$(
	qdet bundle --help | grep -c -- --entry
) $(qdet analyse -h | grep -c -- --entry) $(qdet --help | grep -c '.\{81\}')"

echo 'double f(double *x) { double s = 0; for (int i = 0; i < N; i++) s += x[i]; return s; }' >macro.c
check "a compiler's spellings work, before and after the files" "4 4 4 4" "$({
	fields height macro.c -D N=5
	fields height -DN=9 -UN -DN=5 -O2 -Wall -std=c99 -march=native macro.c -lm
	fields height -Iinclude --entry=norm n=4 -- norm.c
	fields height norm.c -isystem include --params='{"n": 9}' n=4
} | xargs)"
for option in -funsigned-char -m32 -fshort-enums -fwrapv -Ofast -ffast-math -fopenmp=libomp -Wp,-DN=9; do
	check_contains "an option that would change the meaning gets a note: $option" \
		"0 qdet: $option is ignored: " "$(outcome analyse macro.c -DN=5 "$option")"
done
printf '%s\n' '#if _OPENMP >= 201107' '#define N 5' '#else' '#define N 3' '#endif' '#include "macro.c"' >threads.c
check "-fopenmp defines _OPENMP, and its relatives do not" "4 2 2" "$(
	for options in -fopenmp -fopenmp-simd '-fopenmp -U_OPENMP'; do
		# shellcheck disable=SC2086
		fields height threads.c $options
	done | xargs
)"
check "analyze is analyse" "$(qdet analyse dot.json n=3)" "$(qdet analyze dot.json n=3 2>&1)"

while IFS='|' read -r arguments complaint; do
	read -ra words <<<"$arguments"
	check_contains "a wrong call: qdet $arguments" "2 qdet: $complaint" "$(outcome "${words[@]}")"
done <<-'EOF'
	|name a subcommand
	analyses norm.c|unknown subcommand "analyses"
	norm.c|"norm.c" is no subcommand; did you mean "qdet analyse norm.c"?
	analyse n=4|name a file
	analyse norm.c --frob|unknown option "--frob"
	analyse norm.c -data x|unknown option "-data"; did you mean "--data"?
	analyse norm.c --entry|--entry must be followed by FUNCTION
	analyse norm.c --html --json|--html must be followed by FILE
	analyse norm.c --json=1|--json takes no value
	analyse norm.c --branches both|--branches takes split, merge or select
	analyse norm.c --max-steps 0|--max-steps takes a whole number
	analyse norm.c --max-memory 5|--max-memory takes a size
	analyse norm.c n=|"n=" must be followed by a value
	analyse norm.c n=[1,|the value of n is not valid JSON
	analyse norm.c --params [1]|--params takes a JSON object
	analyse --html macro.c norm.c|--html takes the name of the page to write
	analyse dot.json --html ./dot.json|--html would overwrite
	analyse dot.json -d postgres|-d names the database for --save
	analyse dot.json norm.c|"dot.json" is a flowchart, and only C comes in several files
	analyse dot.json --entry f|--entry does not apply
	bundle norm.c --json|unknown option "--json"
	bundle macro.c N=4|"N=4" is no file; for a macro, write -DN=4
EOF

echo '{"n": 4}' >sizes.json
echo '#define N 4' >sizes.inc
printf '%s\n' '#include "sizes.inc"' '#include "macro.c"' >sized.c
ln -s sizes.inc link.html
inputs=$(cat sizes.json sizes.inc dot.json)
for arguments in 'dot.json --params @sizes.json --html sizes.json' 'sized.c --html sizes.inc' \
	'sized.c --html link.html' '- --html dot.json'; do
	read -ra words <<<"$arguments"
	check_contains "a page spares what was read: $arguments" "2 qdet: --html would overwrite" \
		"$(outcome analyse "${words[@]}" <dot.json)"
done
check "and those files are as they were" "$inputs" "$(cat sizes.json sizes.inc dot.json)"

# code_of FILE...: with no comments, and with the strings joined that go on in the next line.
code_of() {
	cat "$@" | cc -fpreprocessed -dD -E -P -w -x c - | sed -zE 's/"\s*\n\s*"//g'
}
# The core may fill in the word "name" through a %s.
core=$(code_of "$top"/src/core/{*,*/*}/*.c)
phrases=$(code_of "$top/src/cli/support/wording.c" | grep -oP '\.in_sql = " ?\K(\\.|[^"\\])*' |
	sed 's/(name)/(*)/g')
check "the core still says each phrase that the command rewords" \
	"$(grep -c '\.in_sql =' "$top/src/cli/support/wording.c") found" "$(
		while read -r phrase; do
			grep -qP "\\Q${phrase//\*/\\E[^\'\")]*\\Q}\\E" <<<"$core" && echo found || echo "$phrase"
		done <<<"$phrases" | sort | uniq -c | sed 's/^ *//'
	)"

printf '/* Wrong. */\nstatic double square(double x) {\treturn x * y; }\n' >square.h
check_contains "an error names the header, its line and column, with a caret and a hint" \
	'1 square.h:2:45: "y" is not a declared variable
    static double square(double x) { return x * y; }
                                                ^
hint: ' "$(outcome analyse norm.c -I . n=2)"
rm square.h
sed 's/"Content": "i=1"/"Content": "i=1+"/' dot.json >wrong.json
check_contains "an error in a flowchart names the block" "1 wrong.json: block " "$(outcome analyse wrong.json)"
check_contains "an error in a determinant names the line" "1 <stdin>:2:9: " \
	"$(printf 'x = a\ny = a + * b\n' | outcome analyse -)"

for file in nothing.c include; do
	check_contains "a file that cannot be read: $file" "1 qdet: cannot read \"$file\"" "$(outcome analyse $file)"
done
check_contains "an endless file is refused" "1 qdet: more than 64 MB of memory is needed" \
	"$(outcome analyse /dev/zero --max-memory 64MB)"
check_contains "a flowchart in a code page is refused at its place" "1 <stdin>:1:7: file is not text in UTF-8" \
	"$(printf '{"a":"\xf1"}' | outcome analyse -)"
check_contains "a page that cannot be written is an error" 'cannot write "no/page.html"' \
	"$(outcome analyse dot.json --html no/page.html)"
check "a full disk is an error" 1 "$(qdet bundle norm.c 2>/dev/null >/dev/full; echo $?)"

for limit in operations=100 steps=100 memory=1MB; do
	check_contains "a limit's hint names its flag: $limit" "raise --max-${limit%=*}." \
		"$(outcome analyse norm.c -Iinclude n=100000 "--max-$limit" | xargs -d '\n' | tr -s ' ')"
done
check_contains "a limit's hint names its flag: paths" "--max-paths" \
	"$(outcome analyse "$top/src/library/maximum.c" n=8 --branches split --max-paths 4)"
