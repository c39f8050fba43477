#!/usr/bin/env bash
# Instances and batches give what evaluate gives, on any ranks and threads, and between two hosts.
# shellcheck source=test/system/executor.bash
source test/system/executor.bash

check "the cases are made" "" "$(sql '\i test/system/agreement.sql' -o /dev/null)"
check "the library is among them, and each gives some numbers" "" \
	"$(sql "SELECT name FROM library EXCEPT SELECT name FROM batches WHERE 'NaN' <> ANY (outputs)")"

# check_agreement WHERE RANKS THREADS
check_agreement() {
	check "$1: all agree with evaluate" "" "$(sql 'TABLE disagreements')"
	check "$1: both kinds used them" "batch|$2|$3"$'\n'"instance|$2|$3" \
		"$(sql 'SELECT kind, max(ranks), max(threads) FROM job_status JOIN submitted ON id = job
			GROUP BY kind ORDER BY kind')"
}

for ranks in 1 2 3; do
	for threads in 1 2; do
		sql 'CALL submit_cases()'
		drain "$ranks" --threads "$threads"
		check_agreement "ranks $ranks, threads $threads" "$ranks" "$threads"
	done
done

check "one Q-term stays on one rank, and its levels and operations are recorded" "1|8|199" \
	"$(sql "SELECT DISTINCT ranks, levels, operations FROM job_status JOIN submitted ON id = job
		WHERE name = 'dot.json' AND kind = 'instance'")"

sql "\\set jacobi \`cat docs/examples/jacobi.json\`
	CREATE TABLE q AS SELECT build(:'jacobi', '{\"n\": 2, \"iterations\": 500}') AS q;
	SELECT store_matrix('two', '{{1}, {2}}'), random_matrix('long', 2500001, 2, seed => 1),
		random_matrix('sparse', 1000, 3, density => 0.3)" >/dev/null
converging=$(sql "SELECT submit(q, '{\"A\": [[9, 1], [1, 9]], \"B\": [1, 2], \"X0\": [0, 0],
	\"e\": 1e-3}') FROM q")
short=$(sql "SELECT submit_batch('y = 3 * x', 'two', 'two')")
long=$(sql "SELECT submit_batch(E'y = a - b\\nz = a * b', 'long', 'long out', 2, threads => 64)")
fields=$(sql "SELECT submit('p(2).x = z.re + s(1).v; p(2).y = 1',
	'{\"z\": {\"re\": 2}, \"s\": {\"v\": 3}}')")
sql "SELECT submit_batch('y = a + 2 * b + 4 * c', 'sparse', 'sparse out')" >/dev/null
drain 3 --threads 2 --memory 20MB

check "an iterative method ends at convergence" "t|t" \
	"$(sql "SELECT levels < height(q) / 10, operations < work(q) / 10 FROM q, wait($converging)")"
check "fields come back as objects" '{"p": [null, {"x": 5, "y": 1}]}' "$(outcome "$fields" result)"
check "a batch may have fewer rows than ranks, and replace its input" "2|{{3},{6}}" \
	"$(outcome "$short" "ranks, matrix_array('two')")"
check "a job gets the ranks it asks for, and no more threads than there are" "done|2|2" \
	"$(outcome "$long" 'state, ranks, threads')"
check "a batch larger than memory streams through in order" t \
	"$(sql "WITH m AS MATERIALIZED (SELECT matrix_array('long') a, matrix_array('long out') y)
		SELECT array_dims(y) = array_dims(a) AND (SELECT bool_and(y[i][1] = a[i][1] - a[i][2]
			AND y[i][2] = a[i][1] * a[i][2]) FROM generate_series(1, 2500001, 100) i) FROM m")"
check "a sparse matrix is a batch too" t \
	"$(sql "SELECT bool_and(y[i][1] = a[i][1] + 2 * a[i][2] + 4 * a[i][3])
		FROM matrix_array('sparse') a, matrix_array('sparse out') y, generate_series(1, 1000) i")"

# Two hosts: network namespaces with names of their own, joined to each other and to nothing else.
on_two_hosts() {
	local other
	unshare --net --uts sleep 120 &
	other=$!
	until [[ $(</proc/$other/comm) == sleep ]]; do sleep 0.01; done
	ip link add qdet0 type veth peer name qdet0 netns "$other"

	# mpirun starts its daemon with this in place of ssh.
	printf '#!/bin/sh\nshift\nexec nsenter -t %s --net --uts sh -c "$*"\n' "$other" >"$1/remote"
	chmod +x "$1/remote"
	local up='ip link set lo up && ip link set qdet0 up && ip address add dev qdet0'
	sh -c "hostname first && $up 192.0.2.1/24"
	"$1/remote" - "hostname second && $up 192.0.2.2/24"

	PGUSER=worker OMPI_MCA_btl=self,tcp OMPI_MCA_oob_tcp_if_include=qdet0 timeout 60 mpirun \
		--mca btl_tcp_if_include qdet0 --mca plm_rsh_agent "$1/remote" --mca if_base_do_not_resolve 1 \
		--host first,second "$(command -v qdet-executor)" --once --threads 1 --quiet >&2
	awk '$1 == "qdet0:" { print ($10 > 100000 ? "sent" : "idle") }' /proc/net/dev
	kill "$other"
}

isolate=(unshare --net --uts)
((EUID == 0)) || isolate+=(--map-root-user)
if command -v nsenter >/dev/null && "${isolate[@]}" ip link add type veth 2>/dev/null; then
	sql 'CALL submit_cases()'
	export -f on_two_hosts
	check "two hosts: the work crosses the link" sent \
		"$("${isolate[@]}" bash -c 'on_two_hosts "$@"' - "$scratch" </dev/null 2>&1)"
	check_agreement "two hosts" 2 1
else
	skip "two hosts" "network namespaces cannot be made here"
fi
