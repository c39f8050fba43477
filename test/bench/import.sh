#!/usr/bin/env bash
# qdet import and qdet export, from the call to its end, beside NumPy and SciPy on the same files.
set -euo pipefail
src/dev/need-packages scipy

folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
cd "$folder"

server=$(head -n 1 "$(psql -X -A -t -c 'SHOW data_directory')/postmaster.pid")

# The clock, and the processor time of this shell's and the server's children that have ended.
clocks() {
	awk -v now="$EPOCHREALTIME" -v tick="$(getconf CLK_TCK)" '{ busy += $16 + $17 } END { print now, busy / tick }' \
		"/proc/$1/stat" "/proc/$server/stat"
}

# seconds COMMAND...: the time waited, and the processor time of both sides.
seconds() {
	local shell=$BASHPID before waited
	before=$(clocks "$shell")
	"$@" >/dev/null
	waited=$EPOCHREALTIME
	sleep 1 # for the server's process to end
	awk '{ print $3 - $1, $5 - $2 }' <<<"$before $waited $(clocks "$shell")"
}

python() {
	/usr/bin/python3 -c "import numpy as np; $1"
}

# row WHAT PEER OURS THEIRS
row() {
	awk -v what="$1" -v peer="$2" '{ printf "%-25s %6.2f %6.2f  %-31s %6.2f %6.2f %6.2f %6.2f\n",
		what, $1, $2, peer, $3, $4, $1 / $3, $2 / $4 }' <<<"$3 $4"
}

psql -X -q -o /dev/null -v ON_ERROR_STOP=1 <<-'SQL'
	SELECT random_matrix('large', 4000, 4000), random_matrix('dense', 1500, 1500),
	       random_matrix('sparse', 100000, 100000, 1e-4);
	CREATE TABLE bare (block bytea);
	ALTER TABLE bare ALTER block SET STORAGE EXTERNAL;
	\copy (SELECT block FROM blocks_between(matrix_id('large'), 0, 4000)) TO blocks (FORMAT binary)
SQL
qdet export large c.npy
qdet export dense dense.npy
qdet export dense dense.csv
qdet export sparse sparse.mtx
python "np.save('f.npy', np.asfortranarray(np.load('c.npy')))
import scipy.io, scipy.sparse as s; m = scipy.io.mmread('sparse.mtx').tocsc(); s.save_npz('sparse.npz', m, False)
scipy.io.mmwrite('sparse.mtx', m)"

printf '%-25s %6s %6s  %-31s %6s %6s %13s\n' task waited busy peer waited busy ratios
copy=$(seconds psql -X -q -c '\copy bare FROM blocks (FORMAT binary)')
row 'import .npy, 4000²' 'binary COPY of its blocks' "$(seconds qdet import A c.npy)" "$copy"
row 'the same by columns' 'the same' "$(seconds qdet import A f.npy)" "$copy"
row 'the same, --scratch' 'the same' "$(seconds qdet import A c.npy --scratch)" "$copy"
row 'import CSV, 1500²' 'numpy.loadtxt, storing nothing' "$(seconds qdet import A dense.csv)" \
	"$(seconds python "np.loadtxt('dense.csv', delimiter=',')")"
row 'import .mtx, 10⁶ entries' 'scipy.io.mmread, the same' "$(seconds qdet import A sparse.mtx)" \
	"$(seconds python "import scipy.io; scipy.io.mmread('sparse.mtx').tocsr()")"
row 'export .npy, 4000²' 'binary COPY of its blocks' "$(seconds qdet export large out.npy)" \
	"$(seconds psql -X -q -c "\\copy (SELECT block FROM blocks_between(matrix_id('large'), 0, 4000)) TO out (FORMAT binary)")"
row 'export CSV, 1500²' 'numpy.savetxt' "$(seconds qdet export dense out.csv)" \
	"$(seconds python "np.savetxt('out.csv', np.load('dense.npy'), delimiter=',')")"
row 'export .mtx, 10⁶ entries' 'scipy.io.mmwrite' "$(seconds qdet export sparse out.mtx)" \
	"$(seconds python "import scipy.io, scipy.sparse as s; scipy.io.mmwrite('out.mtx', s.load_npz('sparse.npz'))")"
psql -X -q -c "DROP TABLE bare; DELETE FROM matrices WHERE name IN ('A', 'large', 'dense', 'sparse')"
