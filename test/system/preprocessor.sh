#!/usr/bin/env bash
# The preprocessor and the bundler give the tokens, lines and values that the C compiler's gives.
# QDET_PROGRAMS=500 makes a long search of the random macros.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

here=$PWD/test/system/preprocessor
driver=$scratch/driver

cc -std=gnu11 -D_GNU_SOURCE -Isrc -Itest -o "$driver" "$here/driver.c" test/unit/host.c \
	src/core/base/*.c src/core/program/preprocessor/*.c src/core/program/scalar.c \
	src/core/graph/functions.c -lm || exit

# compilers_tokens [OPTION]... FILE...
compilers_tokens() {
	gcc -std=gnu11 -x c -E -P -w "$@" >"$scratch/compilers.c" && "$driver" lex "$scratch/compilers.c"
}

# same NAME EXPECTED ACTUAL: for long texts, which must not be empty.
same() {
	check "$1" "" "$([[ $2 ]] || echo 'nothing to compare'; diff <(echo "$2") <(echo "$3") | head)"
}

for sample in "$here"/samples/*; do
	same "${sample##*/}" "$(compilers_tokens "$sample")" "$("$driver" preprocess "$sample" 2>&1)"
done

cc -o "$scratch/generate" "$here/random_macros.c"
for ((seed = 1; seed <= ${QDET_PROGRAMS:-5}; seed++)); do
	"$scratch/generate" "$seed" >"$scratch/random.c"
	if (($(gcc -E -P "$scratch/random.c" | head -c 1000000 | wc -c) == 1000000)); then
		skip "random macros from seed $seed" "they may pass the limit on tokens"
		continue
	fi 2>/dev/null
	same "random macros from seed $seed" "$(compilers_tokens "$scratch/random.c")" \
		"$("$driver" preprocess "$scratch/random.c" 2>&1)"
done

# The standard macros: all that C11 asks for, and all others that standard.c names.
includes=$(printf '#include <%s.h>\n' float inttypes limits math stddef stdio stdlib time)
more_includes=$(printf '#include <%s.h>\n' endian errno fenv locale signal sys/resource sys/time unistd values)
macros_of() {
	gcc -x c -dM -E "$@" - | sed -nE 's/^#define (\w+) .*/\1/p' | sort -u
}
no_numbers='NULL|NAN|__.*_TYPE__|__(BEGIN|END)_DECLS'
of_long_double='LDBL_.*|DECIMAL_DIG|M_.*l|HUGE_VALL'
of_the_build='MB_CUR_MAX|FP_FAST_.*|__STDC_VERSION__'
names=$({
	macros_of -std=c11 <<<"$includes" | grep '^[A-Z]'
	macros_of -D_GNU_SOURCE <<<"$includes"$'\n'"$more_includes" |
		grep -Fxf <(grep -oE '\b_*[A-Z]\w+' src/core/program/preprocessor/standard.c)
} | grep -vxE "$no_numbers|$of_long_double|$of_the_build" | sort -u)
{
	printf '/* Uses */\n%s\n%s\n' "$includes" "$more_includes"
	echo 'int printf(const char *, ...); int main(void) {'
	for name in $names; do
		case $name in
		PRI* | SCN*) printf 'printf("%s %%s\\n", %s);\n' "$name" "$name" ;;
		*) printf 'printf("%s %%La %%zu %%d\\n", (long double) (%s), sizeof(%s), (__typeof__(%s)) -1 < 0);\n' \
			"$name"{,,,} ;;
		esac
	done
	echo '}'
} >"$scratch/values.c"
"$driver" preprocess "$scratch/values.c" >"$scratch/ours.c"
values_in() {
	gcc -x c -D_GNU_SOURCE -w -o "$scratch/values" "$1" 2>&1 && "$scratch/values"
}
if [[ $(gcc -dumpmachine) == x86_64-linux-gnu ]]; then
	same "values and types of $(wc -w <<<"$names") standard macros" \
		"$(values_in "$scratch/values.c")" "$(values_in "$scratch/ours.c")"
else
	skip "values and types of standard macros" "they are those of x86-64 Linux"
fi

# The standard macros that take arguments, on some pairs of numbers.
{
	echo 'struct timeval { long tv_sec, tv_usec; }; int printf(const char *, ...), isnan(double);'
	"$driver" preprocess "$here/standard_calls.txt"
} >"$scratch/calls.c"
same "standard macros with arguments" "$(values_in "$here/standard_calls.txt")" \
	"$(values_in "$scratch/calls.c")"

# bomb NAME MESSAGE DRIVER'S ARGUMENT...: it ends with that error, within 1 GB.
bomb() {
	check_contains "$1" "$2" "$(ulimit -v 1000000 && "$driver" "${@:3}" 2>&1 >/dev/null)"
}
cd "$scratch" || exit
for level in {1..40}; do
	printf '#define A%d A%d A%d\n' "$level" $((level - 1)){,} >>doubling.h
	printf '#include "%d.h"\n' $((level - 1)){,} >"$level.h"
done
touch 0.h
for first in x '' '__attribute__((x))'; do
	printf '#define A0 %s\n%s\nA40\n' "$first" "$(<doubling.h)" >bomb.c
	bomb "2^40 times \"$first\"" "more than 8000000 tokens to preprocess at line 42" preprocess bomb.c
done
printf '#define F(x) x\n%s\n' "$(printf 'F(%.0s' {1..300}; printf ')%.0s' {1..300})" >bomb.c
bomb "deep arguments" "nested more than 256 deep" preprocess bomb.c
bomb "2^40 inclusions" "headers are included more than 200000 times" bundle 40.h

printf '/* glibc */\n%s\n#include <complex.h>\nint marked;\n' "$includes" >"$scratch/system.c"
(cd "$scratch" && gcc -E system.c >system.i)
check "the output of gcc -E keeps its files and lines" "system.c:11: marked" \
	"$("$driver" locate "$scratch/system.i" 2>&1 | grep -E 'marked|^error|^notice')"

cd "$here/project" || exit
options=(-Ioverride -Iinclude -DSIZE=3)

# located_tokens OPTION...: the compiler's tokens for a project, each with its file and line.
located_tokens() {
	local option file options=()
	for option; do [[ $option == -* ]] && options+=("$option"); done
	for file; do [[ $file == -* ]] || gcc -E "${options[@]}" "$file"; done >"$scratch/located.i"
	"$driver" locate "$scratch/located.i"
}

# bundled_tokens OPTION...: the same from its bundle, which is left in bundle.c.
bundled_tokens() {
	"$driver" bundle "$@" >"$scratch/bundle.c" && "$driver" locate "$scratch/bundle.c"
} 2>&1

expected=$(located_tokens "${options[@]}" src/main.c src/other.c)
same "a bundle of two units" "$expected" "$(bundled_tokens "${options[@]}" src/main.c src/other.c)"

"$driver" bundle "${options[@]}" src/main.c >"$scratch/main.c"
same "a compiler reads a bundle" "$(compilers_tokens "${options[@]}" src/main.c)" \
	"$(compilers_tokens "$scratch/main.c")"

# 1000 + 1 + 54000 + 20 + 300, and 1 * 4 + 2 * 5 + 3 * 6, twice; and twice the line, 37.
check "the server builds a bundle" '{"result": 110780}' \
	"$(sql "SELECT evaluate(build(:'source'), '{\"x\": [4, 5, 6]}')" -v source="$(<"$scratch/main.c")")"
check_contains "the server's errors name the header" "at src/step.inc:1:" \
	"$(sql "SELECT build(replace(:'source', '* x[i]', '* y[i]'))" -v source="$(<"$scratch/main.c")")"

# saved_as NAME COMMAND...: the project after the command has rewritten each of its files.
saved_as() {
	local file
	cp -r "$here/project" "$scratch/$1" && cd "$scratch/$1" || return
	while read -r file; do
		"${@:2}" <"$here/project/$file" >"$file"
	done < <(find . -type f)
	same "files saved as $1" "$expected" "$(bundled_tokens "${options[@]}" src/main.c src/other.c)"
}
saved_as UTF-16 iconv -t UTF-16
saved_as UTF-16BE iconv -t UTF-16BE
saved_as "UTF-8 with a mark" sed '1s/^/\xEF\xBB\xBF/'
saved_as Latin-1 sed '1s|^|/* Caf\xE9 */ |'
saved_as CRLF sed 's/$/\r/'
saved_as CR tr '\n' '\r'

# Forty units of a library whose headers take 400 kB.
mkdir "$scratch/library" && cd "$scratch/library" || exit
printf '#pragma once\n#include "inner.h"\nint outer = WIDTH;\n' >outer.h
{
	printf '#if WIDTH > 1\nint wide;\n#endif\n#define INNER 1\n'
	printf '/* %0400000d */\n' 0
} >inner.h
for unit in {10..49}; do
	printf '#define WIDTH %d\n#include "outer.h"\nint unit%d = INNER;\n' $((unit / 45 + 1)) "$unit" >"unit$unit.c"
done
expected=$(located_tokens unit??.c)
same "a large bundle holds a header only a few times" "$expected" "$(bundled_tokens unit??.c)"
cp "$scratch/bundle.c" again.c
same "a bundle of a large bundle" "$expected" "$(bundled_tokens again.c)"
