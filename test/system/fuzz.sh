#!/usr/bin/env bash
# Fuzzes every reader from a fixed seed. QDET_FUZZ_SECONDS=600 makes it a search, which keeps its
# corpora and findings in build/fuzz; QDET_FUZZ_ONLY is a pattern for the corpora to run.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

src/dev/need-packages fuzz trace && make -s -j"$(getconf _NPROCESSORS_ONLN)" -f test/fuzz/fuzz.mk || exit

corpora=$scratch
effort=(-seed=1 -runs=3000)
if [[ -n ${QDET_FUZZ_SECONDS-} ]]; then
	corpora=build/fuzz/corpora
	effort=(-max_total_time="$QDET_FUZZ_SECONDS" -print_final_stats=1)
fi
mkdir -p "$corpora"/{c,bundle,flowchart,native,qsystem,stored,market,block,csv,npy,archive,utf16,trace}

# seed CORPUS QUERY: a file for each row's bytea.
seed() {
	local number=0 bytes
	while read -r bytes; do
		((++number))
		base64 -d <<<"$bytes" >"$corpora/$1/$number"
	done < <(sql "SELECT translate(encode(bytes, 'base64'), E'\\n', '') FROM ($2) AS seeds (bytes)")
}

cp src/library/*.c "$corpora/c"
cp test/system/preprocessor/samples/* test/fuzz/seeds/*.txt "$corpora/c"
cp test/system/preprocessor/samples/* test/fuzz/seeds/*.txt "$corpora/bundle"
cp docs/examples/*.json "$corpora/flowchart"
csplit -s -z -f "$corpora/c/idiom" test/system/c/idioms.c '/^}$/+1' '{*}'
sql "CREATE TABLE samples AS SELECT build(:'quadratic') AS q
	UNION ALL SELECT build(source, '{\"n\": 2}') FROM library WHERE name IN ('gauss_jordan', 'maximum', 'fft')
	UNION ALL SELECT E'\"a b\"(2) = select(!c | true, E''x\\\\n'', pow(-1e-6, A[1,2])) when c ≤ NaN # d'
	UNION ALL SELECT 'p(2).x = fma(s.a(2).\"when\"(1,2), round(1), mul32(round((1)), z.re))'
	UNION ALL SELECT '@1 = select(c, s + t, s); @2 = select(d, @1, @1 - u); y = select(e, v + @2, @2)';
	SELECT random_matrix('dense', 2, 3), random_matrix('sparse', 4, 5, 0.3)" \
	-v quadratic="$(<docs/examples/quadratic.json)" >/dev/null
seed native "SELECT convert_to(q::text, 'UTF8') FROM samples"
seed qsystem "SELECT convert_to(to_qsystem(q), 'UTF8') FROM samples"
seed stored 'SELECT determinant_send(q) FROM samples'
seed block 'SELECT block FROM matrix_blocks'
seed market "SELECT convert_to(replace(replace(export_matrix(name), 'general', shape), 'real', field), 'UTF8')
	FROM matrices, unnest('{general, symmetric, skew-symmetric}'::text[]) shape, unnest('{real, integer, pattern}'::text[]) field"
printf 'Title;\r\n;"a;""b";c\r\nx;1.234,5;-2E-3\r\n;;\r\ny;1.234;1 000\r\n' >"$corpora/csv/1"
iconv -f UTF-8 -t UTF-16 <<<$'sep=\t\n# note\n1.5\tNaN\n−2\t3' >"$corpora/csv/2"
for format in csv tsv npy tar tar.gz mtx.gz; do
	case $format in ?sv) corpus=csv ;; npy) corpus=npy ;; *) corpus=archive ;; esac
	qdet export dense "$corpora/$corpus/dense.$format"
done
LC_ALL=C sed 's/<f8/>f8/; s/False/True /' "$corpora/npy/dense.npy" >"$corpora/npy/fortran.npy"
tar -C "$corpora/csv" --format=pax -b 1 -cf "$corpora/archive/pax.tar" 1
iconv -f UTF-8 -t UTF-16 <<<'x = я 😀' >"$corpora/utf16/1"
qdet cc test/system/trace_command/sum.c -o "$scratch/sum"
QDET_TRACE_FOLDER=$(realpath "$corpora/trace") QDET_TRACE_LOOPS=1 "$scratch/sum" 3 >/dev/null
qdet trace --keep "$corpora/trace/kept" -- "$scratch/sum" 3 &>/dev/null

for run in c:program bundle:bundle flowchart:program native:text qsystem:text stored:stored market:matrix block:matrix \
	csv:matrix_file npy:matrix_file archive:matrix_file utf16:utf16 trace:trace; do
	corpus=${run%:*}
	[[ $corpus =~ ${QDET_FUZZ_ONLY-} ]] || continue
	log=build/fuzz/$corpus.log
	check "$corpus" "" "$("build/fuzz/${run#*:}" "${effort[@]}" -max_len=4096 -timeout=20 \
		-artifact_prefix="build/fuzz/$corpus-" "$corpora/$corpus" >"$log" 2>&1 ||
		grep -E 'ERROR|error|Assertion|accepted|#[0-5] |written to' "$log" || echo "see $log")"
done
