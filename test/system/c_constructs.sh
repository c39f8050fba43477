#!/usr/bin/env bash
# Structs, jumps, integers from data and the rest of C give what the compiled C gives: in each mode,
# and in evaluate, the executor and to_c. QDET_PROGRAMS=2000 makes a long search of the random programs.
# shellcheck source=test/system/executor.bash
source test/system/executor.bash

here=test/system/c
flags=(-std=gnu11 -ffp-contract=off -fno-builtin -w -I "$here" -DORACLE '-Dabort=cancel_run')
count=$((${QDET_PROGRAMS:-150} / 5))
export PGOPTIONS='-c qdet.max_paths=1000 -c client_min_messages=warning -c jit=off'

# record SUBJECT FILE: compiles and runs it, and loads the runs that it prints.
record() {
	cc "${flags[@]}" -o "$scratch/oracle" "$2" "$scratch"/{oracle,trial}.o -lm &&
		"$scratch/oracle" >"$scratch/runs" &&
		sed "s/^/$1\t/" "$scratch/runs" |
		psql -X -q -c 'COPY trials (subject, function, params, standard, before, changes) FROM STDIN' ||
		echo "FAILED $suite: $1 does not compile and run"
	sql "\\set source \`cat '$2'\`
		INSERT INTO files VALUES ('$1', :'source')"
}

# run_as_c BUILD INPUTS OUTPUTS: prints the driver's lines, or the compiler's, each after the build.
run_as_c() {
	{ cc -pipe -o "$1" "$1.c" driver.o -lm && "./$1" "$2" "$3" <"$1.in"; } 2>&1 | sed "s/^/$1\t/" >"$1.out"
}

sql "\\i $here/engines.sql"
cc "${flags[@]}" -c -o "$scratch/oracle.o" "$here/oracle.c"
cc "${flags[@]}" -c -o "$scratch/trial.o" "$here/trial.c"
cc "${flags[@]}" -o "$scratch/expand" "$here/expand_grammar.c" "$scratch/oracle.o"
cc -c -o "$scratch/driver.o" test/system/to_c/driver.c

for file in "$here"/constructs/*.c; do
	record "$(basename "$file" .c)" "$file"
done
for grammar in structs jumps integers wide_integers selects; do
	cat "$here"/grammars/{common,"$grammar"}.txt | "$scratch/expand" "$count" >"$scratch/random.c"
	record "random $grammar" "$scratch/random.c"
done

check "all are built and evaluated" "" \
	"$(sql 'CALL build_all(); CALL refuse_strange_inputs(); CALL evaluate_and_submit()')"
start_executor 1 --threads 1 --once

cd "$scratch" || exit
sql "SELECT format(E'SELECT to_c(q) FROM builds WHERE build = %s \\\\g %1\$s.c\\n'
		'SELECT row_id, array_to_string(numbers, '' '') FROM runs WHERE build = %1\$s ORDER BY 1 \\\\g %1\$s.in', build)
	FROM submitted WHERE engine = 'a batch'" | psql -X -q -A -t -F ' '
export -f run_as_c
sql "SELECT build, cardinality(inputs), cardinality(outputs) FROM builds JOIN submitted USING (build)
	WHERE engine = 'a batch'" -F ' ' | xargs -r -P 2 -L 1 bash -c 'run_as_c "$@"' -
cat ./*.out | psql -X -q -c 'COPY printed (build, line) FROM STDIN'
wait "$executor"

check "the answers are compared" "" \
	"$(sql 'CALL collect_jobs(); CALL collect_printed(); ANALYZE answers; CREATE TABLE failures AS TABLE reports')"
check "each engine has answered for each run that it was given" "" "$(sql "
	SELECT build, row_id, e FROM submitted JOIN runs USING (build), unnest('{a batch, an instance, to_c}'::text[]) AS e
	WHERE row_id = 1 OR e <> 'an instance' EXCEPT SELECT build, row_id, engine FROM answers")"

# Refusals and undefined values are sometimes right, but must not be all that there is.
while read -r subject; do
	check "$subject: the functions that disagree" "" \
		"$(sql "SELECT string_agg(function, ' ') FROM failures WHERE subject = '$subject'")"
	sql "SELECT report FROM failures WHERE subject = '$subject'" | sed 's/^/    /'
	check "$subject: at least a third of the runs give numbers" t "$(sql "
		SELECT 3 * count(*) FILTER (WHERE 'NaN' <> ANY (numbers))
			>= (SELECT greatest(count(*), 1) FROM trials WHERE subject = '$subject')
		FROM answers JOIN builds USING (build) WHERE subject = '$subject' AND engine = 'to_c'")"
done < <(sql 'SELECT subject FROM files')
