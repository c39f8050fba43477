#!/usr/bin/env bash
# qdet import and qdet export: against NumPy and SciPy, on sheets as people save them, and when they fail.
# QDET_LARGE=1 adds files of over 1 GB.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash
src/dev/need-packages scipy || exit

top=$PWD
public=$top/$public
cd "$scratch" || exit

/usr/bin/python3 "$top/test/system/import/peers.py" "$public/matrices" || echo "FAILED import: peers.py ended early"

# A case is a line "name", then the file as printf's format, the options, and what must come of it: the
# matrix or the error, and any notes.
while IFS= read -r name && IFS= read -r content && IFS= read -r options && IFS= read -r expected; do
	# shellcheck disable=SC2059
	printf -- "${content#?}" >f
	read -ra words <<<"$options"
	check "$name" "${expected#?}" "$(
		if qdet import A f "${words[@]:1}" >/dev/null 2>errors; then
			{ qdet export A - --format csv | paste -s -d ';' && sed 's/^qdet: //; s/\. [A-Z].*//' errors; } | paste -s -d '|'
		else
			head -n 1 errors
		fi
	)"
done < <(grep -v '^$' "$top/test/system/import/sheets.txt")

# outcome ARGUMENTS: the exit code, and the first line of what the command says.
outcome() {
	qdet "$@" >said 2>&1
	echo "$? $(head -n 1 said)"
}

sql "SELECT store_matrix('kept', '{7}'), random_matrix('big', 600, 600), random_matrix('wide', 99999, 99999, 1e-5)" >/dev/null
qdet export big big.mtx.gz && qdet export big big.npy && qdet export big big.tar.gz
head -c -1 big.mtx.gz >cut.mtx.gz
head -c 2000000 big.npy >cut.npy
gzip -dc big.tar.gz | head -c 5000000 >cut.tar
for file in big.mtx.gz big.tar.gz; do
	{ head -c -8 $file && printf '\1\2\3\4' && tail -c 4 $file; } >"checksum.${file#big.}"
done
cat big.npy big.npy >two.npy
mkdir big && gzip -dc big.mtx.gz >big/big.mtx && tar -cf twice.tar big/big.mtx && tar -rf twice.tar big/big.mtx
while read -r file complaint; do
	check_contains "$file is refused" "$complaint" "$(outcome import kept "$file")"
done <<-'CASES'
	cut.mtx.gz compressed data ends early
	cut.npy 1 qdet: cut.npy: byte 2000000: file ends after 249984 of 360000 elements
	cut.tar 1 qdet: cut.tar: byte 5000000: archive ends early
	checksum.mtx.gz incorrect data check
	checksum.tar.gz incorrect data check
	two.npy byte 2880128: file goes on after its 360000 elements
	twice.tar holds several versions of "big/big.mtx"
	absent.csv 1 qdet: cannot read "absent.csv": No such file
	. Is a directory
CASES
check "none of those stored anything" "{{7}}|0" \
	"$(sql "SELECT matrix_array('kept'), (SELECT count(*) FROM matrices WHERE name IS NULL)")"
check_contains "a missing folder for temporary files is named" 'cannot write "/absent/qdet-' \
	"$(TMPDIR=/absent outcome import kept big.mtx.gz --max-memory 4MB)"

mkdir -p m/m out
echo 1 >m/a.csv && echo 2 >m/._a.csv && tar -cf one.tar m/a.csv m/._a.csv
echo 3,4.5 >m/b.csv && tar -czf two.tgz m
qdet export kept m/m.mtx && tar -czf suite.tar.gz m/a.csv m/m.mtx m/b.csv
check "an archive's only matrix is taken, also from a pipe" "0 stored A: 1 by 1, dense" "$(outcome import A - <one.tar)"
check "of several, none is guessed" '1 qdet: "two.tgz" holds several matrices' "$(outcome import A two.tgz)"
check "--member chooses" "0 stored A: 1 by 2, dense" "$(outcome import A two.tgz --member b.csv)"
check "NAME/NAME.mtx is taken, and the rest are named" \
	"0 qdet: the archive also holds m/a.csv, m/b.csv. Import one of those with --member.|{{7}}" \
	"$(outcome import A suite.tar.gz)|$(sql "SELECT matrix_array('A')")"
check "tar reads the archive that export writes" "big/big.mtx $(gzip -dc big.mtx.gz | cksum)" \
	"$(tar -tzf big.tar.gz) $(tar -xzOf big.tar.gz | cksum)"
check "the server writes the same text" "$(gzip -dc big.mtx.gz | cksum)" "$(sql "SELECT rtrim(export_matrix('big'), E'\n')" | cksum)"

echo old >out/a.csv
check "a full disk is an error" '1 qdet: cannot write "out/a.csv": File too large' "$(ulimit -f 100 && outcome export big out/a.csv)"
check "so is a missing matrix" '1 qdet: the server says: matrix "none" does not exist' "$(outcome export none out/a.csv)"
check_contains "a large sparse matrix is not filled in" "would take 75 GB" "$(outcome export wide out/a.csv)"
mkfifo hold
sql "BEGIN; LOCK matrix_blocks; \\! cat hold" &
until [[ $(sql "SELECT count(*) FROM pg_locks WHERE relation = 'matrix_blocks'::regclass AND mode = 'AccessExclusiveLock'") == 1 ]]; do sleep 0.02; done
qdet export big out/a.csv &
until compgen -G 'out/.qdet-*' >/dev/null || ! kill -0 $! 2>/dev/null; do sleep 0.02; done
kill $! && wait $! 2>/dev/null
: >hold
wait
check "none of those, nor a signal, leaves a file or spoils the old one" "a.csv old" "$(ls -A out) $(<out/a.csv)"
chmod 640 out/a.csv && ln -s out/a.csv link.csv && qdet export kept link.csv
check "a file keeps its rights, and a link its target" "640 7" "$(stat -c %a out/a.csv) $(<out/a.csv)"

check "--scratch stores outside the table that is logged" "0 stored S: 600 by 600, dense|0|$(cksum <big.npy)" \
	"$(outcome import S big.npy --scratch)|$(sql "SELECT count(*) FROM matrix_blocks WHERE matrix_id = matrix_id('S')"
	)|$(qdet export S - --format npy | cksum)"

sql 'CREATE ROLE reader LOGIN' >/dev/null
check "a role that may not store hears so before the file is read" \
	"1 qdet: the server says: permission denied to store a matrix" "$(outcome import A absent.csv -d user=reader)"
check "a name is only a name" "0 stored a=b'; --: 1 by 1, dense|7" \
	"$(outcome import "a=b'; --" link.csv)|$(qdet export "a=b'; --" - --format csv)"
while read -ra words; do
	check "qdet ${words[*]} is a wrong call" 2 "$(outcome "${words[@]}" | cut -c 1)"
done <<-'CALLS'
	import A
	import big.npy B
	import A big.npy --decimal x
	import A big.npy --empty none
	export big big.xlsx
	export big - --format xlsx
CALLS

if [[ -z ${QDET_LARGE-} ]]; then
	skip "files of over 1 GB" "set QDET_LARGE=1"
	exit 0
fi
for case in "dense 12000, 12000|npy mtx csv" "sparse 2000000, 2000000, 1e-5|mtx"; do
	read -r kind shape <<<"${case%|*}"
	sql "SELECT random_matrix('large', $shape)" >/dev/null
	for format in ${case#*|}; do
		qdet export large "large.$format" --max-memory 200MB
		[[ $kind == dense ]] || { { head -n 2 large.mtx && tail -n +3 large.mtx | tac; } >reversed && mv reversed large.mtx; }
		(ulimit -v 400000 && qdet import again "large.$format" >/dev/null)
		check "a $kind .$format of $(($(stat -c %s "large.$format") / 1000000)) MB comes back, within 400 MB" "t" \
			"$(sql "SELECT count(DISTINCT digest) = 1 AND count(*) = 2 AND $(stat -c %s "large.$format") > 2 ^ 30 FROM (
				SELECT md5(string_agg(md5(block), '' ORDER BY top_row)) FROM matrices, blocks_between(id, 0, rows)
				WHERE name IN ('large', 'again') GROUP BY id) d (digest)")"
		rm "large.$format"
		sql "SELECT drop_matrix('again'); VACUUM" >/dev/null
	done
done
